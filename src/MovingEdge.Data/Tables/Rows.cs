using System.IO.Compression;

namespace MovingEdge.Data.Tables;

/// <summary>The rows of a file of any kind, as text, one at a time.</summary>
internal abstract class Rows : IDisposable
{
    public abstract int Count { get; }

    /// <summary>The line or row that a user would look for.</summary>
    public abstract int Line { get; }

    /// <summary>What <see cref="Line"/> counts.</summary>
    public virtual string LineName => "line";

    /// <summary>What parts the cells of a text file.</summary>
    public virtual char? Separator => null;

    public abstract ReadOnlySpan<char> this[int column] { get; }

    /// <summary>Tells the kind of file from its first bytes.</summary>
    public static Rows Open(string path, InputSettings settings, Findings findings) =>
        InputFile.Reading<Rows>(
            path,
            () =>
                InputFile.Head(path, 4) switch
                {
                    [(byte)'P', (byte)'A', (byte)'R', (byte)'1'] => ParquetRows.Open(path),
                    [0xD0, 0xCF, 0x11, 0xE0] => SpreadsheetRows.Open(path, settings.Sheet, findings),
                    [(byte)'P', (byte)'K', 3, 4] when IsWorkbook(path) => SpreadsheetRows.Open(path, settings.Sheet, findings),
                    _ when IsJson(path) => GeoJsonRows.Open(path),
                    _ => new TextRows(path, settings, findings),
                }
        );

    public abstract bool Next();

    /// <summary>Whether the file holds the cell as a number, so that its point is surely a decimal point.</summary>
    public virtual bool IsNumber(int column) => false;

    public abstract void Dispose();

    private static bool IsWorkbook(string path)
    {
        using var file = InputFile.OpenRaw(path);
        using var archive = new ZipArchive(file);
        BoundedStream.CheckSize(path, file.Length, archive.Entries.Sum(entry => entry.Length));
        return archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal));
    }

    private static bool IsJson(string path)
    {
        using var reader = TextFile.Open(path);
        Span<char> head = stackalloc char[256];
        return head[..reader.ReadBlock(head)].TrimStart("\uFEFF \t\r\n") is ['{', ..];
    }
}

/// <summary>Rows whose cells come as objects: numbers, times or text.</summary>
internal sealed class TypedRows(string path, string lineName, IEnumerable<(int Line, object?[] Cells)> source) : Rows
{
    private readonly IEnumerator<(int Line, object?[] Cells)> rows = source.GetEnumerator();

    public override int Count => rows.Current.Cells.Length;

    public override int Line => rows.Current.Line;

    public override string LineName => lineName;

    public override ReadOnlySpan<char> this[int column] =>
        rows.Current.Cells[column] switch
        {
            DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.fffK", CultureInfo.InvariantCulture),
            DateTimeOffset time => time.ToString("O", CultureInfo.InvariantCulture),
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            var cell => Convert.ToString(cell, CultureInfo.InvariantCulture),
        };

    public override bool Next() => InputFile.Reading(path, rows.MoveNext);

    public override bool IsNumber(int column) => rows.Current.Cells[column] is not string;

    public override void Dispose() => rows.Dispose();
}
