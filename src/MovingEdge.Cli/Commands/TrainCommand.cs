namespace MovingEdge.Cli.Commands;

internal static class TrainCommand
{
    private static readonly Option<string> Out = Flags.Of<string>("--out", "FILE", "Where to save the model", isRequired: true);
    private static readonly Option<string?> Kind = Flags
        .Of<string?>("--forecaster", "blstm|lstm", "The network to train (default: blstm)")
        .AcceptOnlyFromAmong(LstmTraining.Bayesian, LstmTraining.Plain);
    private static readonly Option<double?> Rate = Flags.Of<double?>(
        "--learning-rate",
        "RATE",
        "Adam's step size, in place of the scenario's"
    );

    public static Verb Verb { get; } =
        new(
            "train",
            "Train one of the paper's networks and save it, for --model",
            "scenario.toml --epochs 20 --out city.model",
            [.. Flags.Reading, Out, Kind, Rate, Flags.Seed, Flags.Epochs],
            Run
        );

    private static void Run(Call call)
    {
        var (file, path) = (call.Load(), call.Get(Out)!);
        AtomicFile.PrepareFolder(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var catalog = call.Catalog(
            file,
            file.Demand,
            file.Demand.End,
            file.Training with
            {
                LearningRate = call.Get(Rate) ?? file.Training.LearningRate,
            }
        );
        var model = catalog.Learning.Lstm(call.Get(Kind) ?? LstmTraining.Bayesian);
        ModelFile.Write(path, model);

        var until = file.Scenario.Timeline.Iso(model.TrainedUntil);
        call.Print(
            () =>
                new
                {
                    Model = path,
                    Forecaster = model.Kind,
                    Parameters = model.Parameters.Length,
                    catalog.Training.Epochs,
                    catalog.Training.Seed,
                    TrainedUntil = until,
                },
            () =>
                call.Terminal.Line(
                    $"Saved {path}: {model.Kind} with {Wording.Count(model.Parameters.Length, "parameter")}, trained for {Wording.Count(catalog.Training.Epochs, "epoch")} on demand before {until}."
                )
        );
    }
}
