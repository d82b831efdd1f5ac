using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace MovingEdge.Data.Tables;

/// <summary>Separated values, with commas, semicolons, tabs or bars.</summary>
internal sealed partial class TextRows : Rows
{
    private const int LongestLine = 2_000_000;

    private readonly string path;
    private readonly SepReader reader;
    private readonly char separator;

    public TextRows(string path, InputSettings settings, Findings findings)
    {
        (this.path, separator) = (path, Sniff(path, settings));
        var isNoted = false;
        var text = TextFile.Open(
            path,
            settings.Encoding,
            () =>
            {
                findings.Note($"{path} is not UTF-8, so it was read as Windows-1252. input.encoding names another.", isNoted ? 0 : 1);
                isNoted = true;
            }
        );
        reader = new Sep(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer })
            .From(text);
    }

    public override int Count => reader.Current.ColCount;

    // Sep reads the first row ahead, and then numbers it as the second.
    public override int Line => reader.Current.RowIndex == 0 ? 1 : reader.Current.LineNumberFrom;

    public override char? Separator => separator;

    public override ReadOnlySpan<char> this[int column] => reader.Current[column].Span;

    public override bool Next()
    {
        try
        {
            if (!reader.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw Endless(path);
        }

        var row = reader.Current.Span;
        if (row.Length > LongestLine)
            throw Endless(path);
        if (row.Contains('"') && HasStrayQuote(row))
            throw new BadInputException(
                $"{path}, line {Line}: a quotation mark in {Findings.Quote(row)} does not enclose a cell, and would swallow the cells after it. "
                    + "Remove it, or put quotes around its cell and double it."
            );
        return true;
    }

    public override void Dispose() => reader.Dispose();

    /// <summary>Whether a quote is left open, or a line ends outside a cell that is properly quoted.</summary>
    private static bool HasStrayQuote(ReadOnlySpan<char> row) =>
        row.Count('"') % 2 == 1
        || (row.ContainsAny('\r', '\n') && QuotedCell().Replace(row.ToString(), "").AsSpan().ContainsAny('\r', '\n'));

    private static BadInputException Endless(string path) =>
        new(
            $"{path}: a line is longer than the limit of {Wording.Number(LongestLine)} characters. Look for a quotation mark that is never closed, and check that this is a table."
        );

    /// <summary>The separator that splits the most lines into the same number of cells. A comma comes last, as it may be a decimal one.</summary>
    private static char Sniff(string path, InputSettings settings)
    {
        using var text = TextFile.Open(path, settings.Encoding);
        var head = new char[1 << 18];
        var length = text.ReadBlock(head);
        if (head.AsSpan(0, length).Contains('\0'))
            throw new BadInputException($"{path}: this is not text, a spreadsheet or Parquet. Export the table as CSV.");
        var lines = Quoted()
            .Replace(new string(head, 0, length), "x")
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Take(100)
            .ToList();
        return lines is [['s', 'e', 'p', '=', ';' or ',' or '\t' or '|'] declared, ..]
            ? declared[4]
            : "\t;|,".MaxBy(candidate =>
                lines
                    .Select(line => line.Count(c => c == candidate))
                    .Where(count => count > 0)
                    .CountBy(count => count)
                    .Select(group => group.Value)
                    .DefaultIfEmpty()
                    .Max()
            );
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("(?<=^|[,;|\t]) *(?>\"[^\"]*\")+ *(?=$|[,;|\t])")]
    private static partial Regex QuotedCell();
}
