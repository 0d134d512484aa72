"""Work for the tests of batches. Workers import it by name, so it is a module of its own."""

import os
from dataclasses import dataclass, field

from instruments import InputError
from zarsim.batch import Answer


@dataclass
class Squares:
    bad: int = -1
    fatal: int = -1
    interrupt: int = -1
    done: list = field(default_factory=list)

    def __call__(self, task):
        if task == self.bad:
            raise InputError(f"{task} is bad")
        if task == self.fatal:
            os._exit(9)
        if task == self.interrupt:
            raise KeyboardInterrupt
        self.done.append(task)
        return Answer({"square": task * task}, {"task.txt": str(task).encode()})


@dataclass
class FinalValue:
    parcel: object

    def __call__(self, task):
        with self.parcel.naming_faults():
            return Answer({"nav": self.parcel.backtest().run().final_nav})
