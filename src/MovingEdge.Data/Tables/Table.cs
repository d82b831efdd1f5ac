namespace MovingEdge.Data.Tables;

/// <summary>
/// The one way that tables are read. It finds the header under any title, passes over empty rows, comments and repeated headers,
/// and turns cells into numbers and times, or into problems that name the file, line and column.
/// </summary>
internal sealed class Table : IDisposable
{
    private const int MostTitleRows = 100;

    private readonly Rows rows;
    private readonly Findings findings;
    private readonly InputSettings settings;
    private readonly HashSet<string> titles = [];
    private string[] headerKeys = [];
    private int headerLine;
    private char? decimalMark;
    private bool? dayFirst;

    private Table(string path, InputSettings settings, Findings findings) =>
        (Path, this.settings, this.findings, decimalMark, dayFirst, rows) = (
            path,
            settings,
            findings,
            settings.Decimal,
            settings.DayFirst,
            Rows.Open(path, settings, findings)
        );

    public string Path { get; }

    /// <summary>The header's cells. It becomes a new array when a repeated header comes in another order.</summary>
    public string[] Header { get; private set; } = [];

    /// <summary>The columns whose cells may show which decimal mark the file uses. An id such as 1.1 does not.</summary>
    public Predicate<int> HoldsNumbers { get; set; } = _ => true;

    public int Line => rows.Line;

    public string LineName => rows.LineName;

    /// <summary>A cell without the space around it. Past the end of a short row it is empty.</summary>
    public ReadOnlySpan<char> this[int column] => column >= 0 && column < rows.Count ? Trim(rows[column]) : [];

    /// <param name="path">The file.</param>
    /// <param name="settings">What decides ambiguities.</param>
    /// <param name="findings">Takes problems and notes.</param>
    /// <param name="isHeader">Recognises the header.</param>
    /// <param name="expected">What the header should hold, for the message if there is none.</param>
    public static Table Open(string path, InputSettings settings, Findings findings, Func<string[], bool> isHeader, string expected)
    {
        var table = new Table(path, settings, findings);
        try
        {
            table.FindHeader(isHeader, expected);
            return table;
        }
        catch (BadInputException)
        {
            table.Dispose();
            throw;
        }
    }

    public bool Next()
    {
        while (rows.Next())
        {
            if (FirstCell() is var first && first.IsEmpty)
                continue;
            if (MayBeWords(first) && IsFurniture(first))
                continue;
            var extra = Header.Length;
            while (extra < rows.Count && this[extra].IsEmpty)
                extra++;
            if (extra >= rows.Count)
                return true;
            findings.Problem(
                $"{Place()}: found {rows.Count} cells, expected the header's {Header.Length}. Put quotes around values that hold the separator, or save with semicolons."
            );
        }
        return false;
    }

    public string Place(int column = -1) =>
        $"{Path}, {LineName} {Line}"
        + (
            column < 0
                ? ""
                : $", column {column + 1}"
                    + (Header.ElementAtOrDefault(column) is { Length: > 0 } name ? $" ({Findings.Quote(name)[1..^1]})" : "")
        );

    public void Problem(int column, string expected) =>
        findings.Problem($"{Place(column)}: found {Findings.Quote(this[column])}, expected {expected}.");

    /// <summary>A cell's number, or NaN for a gap. A bad one is recorded as a problem, and gives null.</summary>
    public double? Number(int column, string expected, double least = 0, double most = Limits.Magnitude)
    {
        var text = this[column];
        var isSure = text.IsEmpty || rows.IsNumber(column);
        var mark = isSure || !NumberText.IsAmbiguous(text) ? (char?)null : decimalMark ??= InferDecimal(column, most);
        if (NumberText.Parse(text, mark) is { } number && !(number < least || number > most))
            return number + 0.0;
        Problem(column, expected);
        return null;
    }

    /// <summary>A time as written. A bad one is recorded as a problem, and gives null.</summary>
    public WrittenTime? Time(int column, ReadOnlySpan<char> text)
    {
        var time = TimeText.Parse(text, () => dayFirst ??= InferDayFirst(column));
        if (time is null)
            findings.Problem(
                $"{Place(column)}: found {Findings.Quote(text)}, expected a date and time such as 2025-05-31T14:10 or 2025-05-31T12:10Z."
            );
        return time;
    }

    public void Dispose() => rows.Dispose();

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) =>
        text is [] or [> ' ' and < '\u007F'] or [> ' ' and < '\u007F', .., > ' ' and < '\u007F']
            ? text
            : text.Trim().Trim("\uFEFF\u200B\u001A").Trim();

    private ReadOnlySpan<char> FirstCell()
    {
        for (var column = 0; column < rows.Count; column++)
        {
            if (this[column] is { IsEmpty: false } cell)
                return cell;
        }
        return [];
    }

    private string[] Cells()
    {
        var cells = new string[rows.Count];
        for (var column = 0; column < cells.Length; column++)
            cells[column] = this[column].ToString();
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    private void FindHeader(Func<string[], bool> isHeader, string expected)
    {
        string[] widest = [];
        while (titles.Count < MostTitleRows && rows.Next() && Line < 100 * MostTitleRows)
        {
            if (Cells() is var cells && isHeader(cells))
            {
                findings.Note($"{Path}: passed over the text above the header.", Math.Min(1, titles.Count));
                (Header, headerKeys, headerLine) = (cells, [.. cells.Select(Columns.Key).Order()], Line);
                return;
            }
            if (cells.Length > 0)
                titles.Add(string.Join('\0', cells));
            widest = cells.Length > widest.Length ? cells : widest;
        }
        throw findings.Stop(
            $"{Path}, {rows.LineName} 1: found {Findings.Quote(string.Join(", ", widest))}, expected a header with {expected}."
        );
    }

    /// <summary>A quick test that spares nearly every row of data the slow one.</summary>
    private bool MayBeWords(ReadOnlySpan<char> first) =>
        this[1].IsEmpty
        || (!char.IsAsciiDigit(this[rows.Count - 1] is [var last, ..] ? last : 'x') && !char.IsAsciiDigit(first[0]))
        || first.Equals(Header[0], StringComparison.OrdinalIgnoreCase)
        || first[0] == '#';

    /// <summary>Whether the row is a comment, or a title or header again, as when exports are joined.</summary>
    private bool IsFurniture(ReadOnlySpan<char> first)
    {
        var cells = Cells();
        if (cells.Length == Header.Length && cells.Select(Columns.Key).Order().SequenceEqual(headerKeys))
        {
            findings.Note($"{Path}: passed over a repeated header.");
            Header = cells.SequenceEqual(Header) ? Header : cells;
            return true;
        }
        return (first is ['#'] or ['#', ' ', ..] || (first[0] == '#' && cells.Length == 1))
            || (titles.Count > 0 && titles.Contains(string.Join('\0', cells)));
    }

    /// <summary>Reads the file again for the first cells that settle a question. They must agree.</summary>
    private T? Evidence<T>(Func<Rows, int, T?> tell, int mostRows = int.MaxValue)
        where T : struct
    {
        using var again = Rows.Open(Path, settings, new());
        HashSet<T> answers = [];
        for (var row = 0; row < mostRows && answers.Count < 2 && again.Next(); row++)
        {
            for (var column = 0; column < again.Count && again.Line > headerLine; column++)
            {
                if (tell(again, column) is { } answer && answers.Add(answer))
                    mostRows = Math.Min(mostRows, row + 1_000);
            }
        }
        return answers.Count == 1 ? answers.Single() : null;
    }

    private char InferDecimal(int column, double most)
    {
        // A latitude has no thousands. Where commas part the cells, decimals are points unless the file shows otherwise.
        if (most < 1_000)
            return this[column][^4];
        var usual = rows.Separator == ',' ? '.' : (char?)null;
        return Evidence(
                (again, at) => again.IsNumber(at) || !HoldsNumbers(at) ? null : NumberText.DecimalMark(Trim(again[at])),
                usual is null ? int.MaxValue : 2_000
            )
            ?? usual
            ?? throw findings.Stop(
                $"{Place(column)}: {Findings.Quote(this[column])} could hold a decimal mark or a thousands mark, and the file does not show which. Set input.decimal to \".\" or \",\"."
            );
    }

    private bool InferDayFirst(int column) =>
        Evidence((again, at) => TimeText.IsDayFirst(Trim(again[at])))
        ?? throw findings.Stop(
            $"{Place(column)}: {Findings.Quote(this[column])} could be day-first or month-first, and the file does not show which. Set input.date_order to \"dmy\" or \"mdy\"."
        );
}
