using System.Text;
using nietras.SeparatedValues;

namespace MovingEdge.Data.Tables;

/// <summary>Writes CSV that is safe to open in a spreadsheet.</summary>
internal static class Csv
{
    /// <summary>Writes a file whole. Text is guarded, numbers are written in full, and NaN and null are empty.</summary>
    public static void Write(string path, IEnumerable<object?> header, IEnumerable<IEnumerable<object?>> rows) =>
        AtomicFile.Write(
            path,
            stream =>
            {
                using var text = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
                using var writer = new Sep(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(text);
                foreach (var cells in rows.Prepend(header))
                {
                    using var row = writer.NewRow();
                    foreach (var (column, cell) in cells.Index())
                        row[column]
                            .Set(
                                cell is string words ? Guard(words)
                                : cell is double.NaN ? ""
                                : Convert.ToString(cell, CultureInfo.InvariantCulture)
                            );
                }
            }
        );

    /// <summary>An apostrophe keeps a spreadsheet from running text as a formula.</summary>
    public static string Guard(string text) => IsFormula(text) ? $"'{text}" : text;

    /// <summary>The reverse of <see cref="Guard"/>.</summary>
    public static ReadOnlySpan<char> Unguard(ReadOnlySpan<char> text) => text is ['\'', ..] && IsFormula(text) ? text[1..] : text;

    private static bool IsFormula(ReadOnlySpan<char> text) => text.TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
