"""Files such as a user would bring to the Data page."""

import io
from functools import cache

import openpyxl

from hydrodash.examples import FOLDERS
from hydrodash.records.folder import read_folder

HEADINGS = {"TBRN4": "CANAS DULCES", "TBRN5": "Guachipelín", "TBCA2": "Coyolar"}
UNCLEAR_DATES = b"fecha;Nueva\n01-01-2018;1,5\n02-01-2018;3\n03-01-2018;0\n"  # day or month first?


@cache
def generated():
    return read_folder(FOLDERS[0])


def spanish_workbook(days=900):
    """Two sheets with title rows, and stations by name. The values are the bundled synthetic ones."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, title, ids in (
        ("Lluvia", "Precipitación diaria (mm)", ("TBRN4", "TBRN5")),
        ("Caudal", "Caudal medio diario (m³/s)", ("TBCA2",)),
    ):
        sheet = book.create_sheet(name)
        sheet.append([title])
        sheet.append([])
        sheet.append(["Fecha", *(HEADINGS[id] for id in ids)])
        for day in generated().series["TBCA2"].index[:days]:
            values = [generated().series[id].get(day) for id in ids]
            sheet.append([day.strftime("%d/%m/%Y"), *("s/d" if v is None or v != v else v for v in values)])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def drop(page, zone, files):
    """Choose files, given as {name: bytes}, in a drop zone."""
    with page.expect_file_chooser() as chooser:
        page.locator(f"#data-{zone}-drop").click()
    chooser.value.set_files(
        [
            {"name": name, "mimeType": "application/octet-stream", "buffer": data}
            for name, data in files.items()
        ]
    )


def cell(page, grid, row, column):
    return page.locator(f'#{grid} [row-index="{row}"] [col-id="{column}"]')
