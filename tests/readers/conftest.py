import pytest

from instruments.errors import InputError
from market_replay.readers import DataFile, read_history


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Writes text or bytes into the working folder, so that messages carry bare file names."""
    monkeypatch.chdir(tmp_path)

    def write(content, name="data.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write


@pytest.fixture
def workbook(save):
    """Writes each list of rows as a sheet."""
    import openpyxl

    def write(name="data.xlsx", **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(name)
        return name

    return write


@pytest.fixture(scope="session")
def loaded():
    """The sources as ``{series: {day: value}}``."""

    def load(*sources):
        return {
            name: dict(zip(map(str, series.days), series.values.tolist(), strict=True))
            for name, series in read_history(*sources).items()
        }

    return load


@pytest.fixture
def read(save, loaded):
    return lambda content, name="data.csv", **options: loaded(
        DataFile(save(content, name), **options)
    )


@pytest.fixture
def refusal(read):
    """The faults for which a file is refused."""

    def faults(content, name="data.csv", **options):
        with pytest.raises(InputError) as error:
            read(content, name, **options)
        return list(error.value.faults)

    return faults
