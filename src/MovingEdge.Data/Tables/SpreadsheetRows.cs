using ExcelDataReader;

namespace MovingEdge.Data.Tables;

/// <summary>One sheet of an Excel workbook.</summary>
internal static class SpreadsheetRows
{
    public static Rows Open(string path, string? sheet, Findings findings) => new TypedRows(path, "row", Read(path, sheet, findings));

    private static IEnumerable<(int, object?[])> Read(string path, string? wanted, Findings findings)
    {
        using var file = InputFile.OpenRaw(path);
        using var workbook = ExcelReaderFactory.CreateReader(file, new() { FallbackEncoding = TextFile.Find("windows-1252") });
        List<(string Name, long Cells)> sheets = [];
        do sheets.Add((workbook.Name, workbook.VisibleState is null or "visible" ? (long)workbook.RowCount * workbook.FieldCount : -1));
        while (workbook.NextResult());

        var chosen =
            sheets.Any(sheet => sheet.Name == wanted) ? wanted
            : wanted is null || sheets.Count == 1 ? sheets.MaxBy(sheet => sheet.Cells).Name
            : throw new BadInputException(
                $"{path}: there is no sheet '{wanted}'. Set input.sheet to one of {Wording.List(sheets.Select(sheet => sheet.Name))}."
            );
        if (wanted is null && sheets.Count(sheet => sheet.Cells > 0) > 1)
            findings.Note($"{path}: read the largest sheet, '{chosen}'. input.sheet names another.");
        for (workbook.Reset(); workbook.Name != chosen && workbook.NextResult();) { }

        for (var row = 1; workbook.Read(); row++)
            yield return (row, [.. Enumerable.Range(0, workbook.FieldCount).Select(column => Cell(workbook.GetValue(column)))]);
    }

    /// <summary>A spreadsheet's time is a fraction of a day, and a few milliseconds off. One without a date falls before 1900.</summary>
    private static object? Cell(object? value) =>
        value is DateTime time
            ? time.AddMilliseconds(500).ToString(time.Year < 1900 ? "HH:mm:ss" : "yyyy-MM-dd'T'HH:mm:ss", CultureInfo.InvariantCulture)
            : value;
}
