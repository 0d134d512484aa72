"""What things are and what they are worth: conventions, curves, contracts and pricing models.

Each family has a sub-package of its own, such as `instruments.bonds` and `instruments.curves`.
"""

from instruments.bonds import Bond
from instruments.conventions import Calendar, convert_rate
from instruments.errors import InputError
from instruments.funding import Funding
from instruments.future import Futures
from instruments.settings import Percent

__all__ = ["Bond", "Calendar", "Funding", "Futures", "InputError", "Percent", "convert_rate"]
