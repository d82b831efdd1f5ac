using Spectre.Console;

namespace MovingEdge.Cli;

/// <summary>Results go to standard output, and all else to standard error. Users' text can neither be markup nor move the cursor.</summary>
/// <param name="Out">Standard output.</param>
/// <param name="Error">Standard error.</param>
/// <param name="IsFancy">Whether output is a terminal that wants colour and wrapping.</param>
/// <param name="ShowsLiveProgress">Whether progress may rewrite its line.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsFancy = false, bool ShowsLiveProgress = false)
{
    private const string ClearLine = "\r\e[K";

    public void Line(string text = "") => Out.WriteLine(Harmless(text));

    public void Say(string kind, string text) => Error.WriteLine($"{(ShowsLiveProgress ? ClearLine : "")}{kind}: {Harmless(text)}");

    public void Notes(IEnumerable<string> notes)
    {
        foreach (var note in notes)
            Say("note", note);
    }

    public void Status(string text) => Error.Write(ShowsLiveProgress ? ClearLine + text : text + Error.NewLine);

    public void Table(TextTable content)
    {
        Line();
        if (IsFancy && content.Rows.Count < 1_000)
            Fancy(content);
        else
            Plain(content);
        Line();
    }

    private static string Harmless(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    private void Fancy(TextTable content)
    {
        var table = new Spectre.Console.Table().Border(TableBorder.Minimal);
        foreach (var (column, name) in content.Header.Index())
            table.AddColumn(
                new TableColumn(new Text(name, new(decoration: Decoration.Bold)))
                {
                    Alignment = column < content.TextColumns ? Justify.Left : Justify.Right,
                }
            );
        foreach (var (index, row) in content.Rows.Index())
            table.AddRow(
                row.Select(cell => new Text(Harmless(cell), index == content.Highlight ? new Style(Color.DeepSkyBlue1) : Style.Plain))
            );
        AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Out) }).Write(table);
    }

    /// <summary>One line a row, however long, so that it can be searched and cut.</summary>
    private void Plain(TextTable content)
    {
        int[] widths =
        [
            .. content.Header.Select((name, column) => content.Rows.Select(row => row[column].Length).Append(name.Length).Max()),
        ];
        foreach (var row in content.Rows.Prepend(content.Header))
            Line(
                string.Join(
                        "  ",
                        row.Select(
                            (cell, column) => column < content.TextColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column])
                        )
                    )
                    .TrimEnd()
            );
    }
}
