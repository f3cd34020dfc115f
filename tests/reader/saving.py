"""One small book, and ways to save it."""

import csv
import io

import numpy as np
import openpyxl

YEARS = (2021, 2022, 2023, 2024)
PAID = ((1100, 2300, 2950, 3120), (1250, 2480, 3210), (990, 2150), (1400,))
PAID_MOVEMENTS = ((1100, 1200, 650, 170), (1250, 1230, 730), (990, 1160), (1400,))
INCURRED = ((3600, 3450, 3300, 3280), (3900, 3700, 3650), (3100, 3150), (4200,))
PREMIUM = (5000, 5400, 5100, 6000)


def wide(rows=PAID, origins=YEARS, ages=(1, 2, 3, 4), corner="Accident year", future="", spell=lambda x: x):
    body = [
        [origin, *map(spell, row), *[future] * (len(ages) - len(row))]
        for origin, row in zip(origins, rows, strict=True)
    ]
    return [[corner, *ages], *body]


def long(headings=("origin", "lag", "paid", "incurred", "premium"), age=lambda year, lag: lag):
    body = [
        [year, age(year, lag + 1), PAID[row][lag], INCURRED[row][lag], PREMIUM[row]][: len(headings)]
        for row, year in enumerate(YEARS)
        for lag in range(len(PAID[row]))
    ]
    return [list(headings), *body]


def turned(table):
    return [list(column) for column in zip(*table, strict=True)]


def beside(table, *columns):
    return [[*row, *cells] for row, *cells in zip(table, *columns, strict=True)]


def changed(table, row, column, value):
    table = [list(cells) for cells in table]
    table[row][column] = value
    return table


def as_text(table, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(table)
    return text.getvalue()


def as_workbook(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in table:
            sheet.append([None if cell == "" else cell for cell in row])
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def observed(values):
    """A triangle's rows without their future."""
    return tuple(tuple(row[~np.isnan(row)].tolist()) for row in values)


def only(triangle):
    (values,) = triangle.amounts.values()
    return observed(values)
