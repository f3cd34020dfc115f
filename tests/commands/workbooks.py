"""Finding and changing a review workbook's cells, by what a person reads in the sheet."""

import openpyxl

YELLOW = "FFFFF9DB"


def cell(sheet, title, label, heading):
    labels = [each.value for each in sheet["A"]]
    top = labels.index(title)
    headings = [each.value for each in sheet[top + 2]]
    return sheet.cell(labels.index(label, top) + 1, headings.index(heading) + 1)


def shown(path):
    """With the values that were saved."""
    return openpyxl.load_workbook(path, data_only=True)


def total(path, heading="Selected reserve"):
    return cell(shown(path)["Summary"], "Reserve by segment", "Total", heading).value


def edit(source, target, sheet, *changes):
    """Each change is a table's title, a row, a column and a value. Returns the last cell's place.

    Saving by openpyxl drops every formula's value, so LibreOffice cannot just repeat ours.
    """
    book, place = openpyxl.load_workbook(source), None
    for *where, value in changes:
        cell(book[sheet], *where).value = value
        place = cell(book[sheet], *where).coordinate
    book.save(target)
    return place


def yellow_cells(sheet):
    """By their table's title: each with its row's label and its column's heading."""
    found, title, headings, above = {}, None, [], None
    for row in sheet.iter_rows():
        if row[0].value in ("Origin", "Step", "Setting"):
            title, headings = above, [each.value for each in row]
        for each in row:
            if each.fill.fgColor.rgb == YELLOW and headings[each.column - 1]:
                found.setdefault(title, []).append((row[0].value, headings[each.column - 1], each))
        above = row[0].value
    return found
