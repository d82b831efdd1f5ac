using MovingEdge.Data.Milan;

namespace MovingEdge.Cli.Commands;

internal static class ImportCommand
{
    private static readonly Argument<string> Source = new Argument<string>("SOURCE") { Description = "The data set" }.AcceptOnlyFromAmong(
        "milan"
    );
    private static readonly Argument<string> Folder = new("DIR") { Description = "The folder with the day files and the grid" };
    private static readonly Option<int?> Merge = Flags.Of<int?>(
        "--merge",
        "N",
        "Merge N × N squares into a cell (default: 4, or 1 with --squares)"
    );
    private static readonly Option<int?> Top = Flags.Of<int?>("--top", "N", "Take the N busiest cells (default: 10)");
    private static readonly Option<string?> Squares = Flags.Of<string?>(
        "--squares",
        "A,B",
        "Take these squares, or with --merge the cells that hold them"
    );
    private static readonly Option<string?> Grid = Flags.Of<string?>("--grid", "FILE", "The grid's GeoJSON, if it is not in DIR");

    public static Verb Verb { get; } =
        new(
            "import",
            "Turn the raw Telecom Italia files into a scenario (default folder: milan)",
            "milan downloads --out milan",
            [Source, Folder, Merge, Top, Squares, Grid, Flags.Out, Flags.Json],
            Run
        );

    private static void Run(Call call)
    {
        int[] squares =
        [
            .. (call.Get(Squares)?.Split(',') ?? []).Select(text =>
                int.TryParse(text, out var square)
                    ? square
                    : throw new BadInputException($"--squares: found '{text}', expected numbers such as 5161,4556.")
            ),
        ];
        if (squares.Length > 0 && call.Get(Top) is not null)
            throw new BadInputException("--top and --squares both choose the cells. Keep one.");

        var import = new MilanImport(
            call.Get(Folder),
            call.Get(Merge) ?? (squares.Length > 0 ? 1 : 4),
            call.Get(Top) ?? 10,
            squares,
            call.Get(Grid)
        );
        var path = import.Write(call.Get(Flags.Out) ?? "milan", call.Progress, call.Cancellation);
        call.Print(() => new { Scenario = path }, () => call.Terminal.Line($"Wrote {path}, with its demand.csv and sites.csv."));
    }
}
