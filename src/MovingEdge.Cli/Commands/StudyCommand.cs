using System.Text.Json;

namespace MovingEdge.Cli.Commands;

internal static class StudyCommand
{
    private static readonly Option<string> Out = Flags.Of<string>(
        "--out",
        "DIR",
        "The folder for tables, the page and what is finished so far",
        isRequired: true
    );
    private static readonly Option<bool> Full = new("--full")
    {
        Description = "Use the paper's 400 epochs and learning rates, with a model for each horizon",
    };

    public static Verb Verb { get; } =
        new(
            "study",
            "Run the paper's experiments; run it again to resume",
            "scenario.toml --out study",
            [Flags.Scenario, Out, Full, Flags.Demand, Flags.From, Flags.To, Flags.Seed, Flags.Epochs, Flags.Model, Flags.Json],
            Run
        );

    private static void Run(Call call)
    {
        var (file, folder, isFull) = (call.Load(), call.Get(Out)!, call.Get(Full));
        AtomicFile.PrepareFolder(folder);
        var backtest = call.Backtest(file);
        var catalog = call.Catalog(file, file.Demand, backtest.Span().From, isFull ? Study.AsInPaper(file.Training) : file.Training);
        var method =
            (
                isFull
                    ? $"The full study: {Wording.Count(catalog.Training.Epochs, "epoch")} at the paper's learning rates, with a model for each horizon."
                    : $"A reduced study: {Wording.Count(catalog.Training.Epochs, "epoch")} at learning rate {catalog.Training.LearningRate} in place of the paper's 400 at 0.0005 and 0.001, "
                        + $"and one {Study.LongestHorizon}-step model for all horizons."
            ) + (call.Model is { } model ? $" The {model.Kind} is the saved {Path.GetFileName(call.Get(Flags.Model))}." : "");
        call.Terminal.Notes([method]);

        // Finished parts are kept under a hash of everything that they depend on.
        var key = Learning.Fingerprint(
            file.Scenario,
            file.Demand,
            $"{Learning.Facts(file.Scenario)}|{Learning.Facts(call.Model)}|{catalog.Training}|{backtest.Span()}|{isFull}"
        );
        var finished = new CacheFolder(Path.Combine(folder, "finished", key));
        var tables = new Study(
            catalog,
            backtest,
            isFull,
            (name, compute) =>
                finished.GetOrMake(
                    $"{name}.json",
                    path => InputFile.Reading(path, () => JsonSerializer.Deserialize<double[]>(File.ReadAllText(path))!),
                    compute,
                    (path, figures) => AtomicFile.WriteText(path, JsonSerializer.Serialize(figures)),
                    warning => call.Terminal.Say("note", warning)
                )
        ).Run();

        foreach (var table in tables)
            Csv.Write(Path.Combine(folder, $"{table.Name}.csv"), table.Header, table.Rows);
        var report = new StudyReport(tables, method);
        call.Save("study.html", () => report.Page().ToHtml(), folder);
        call.Print(
            () => new { Method = method, Files = tables.Select(table => $"{table.Name}.csv").Append("study.html") },
            () =>
            {
                call.Terminal.Line(method);
                call.Terminal.Line($"Profit per step (violations) at horizon {Study.LongestHorizon}:");
                call.Terminal.Table(report.Comparison);
            }
        );
    }
}
