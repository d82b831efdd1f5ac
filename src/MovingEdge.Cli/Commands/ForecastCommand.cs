namespace MovingEdge.Cli.Commands;

internal static class ForecastCommand
{
    public static Verb Verb { get; } =
        new(
            "forecast",
            "Print the mean, spread and quantiles of demand by site and lead",
            "scenario.toml --at 2025-05-27T08:00",
            [.. Flags.Learning, Flags.At, Flags.Forecaster],
            Run
        );

    private static void Run(Call call)
    {
        var file = call.Load();
        var (name, past) = (call.ForecasterName(file), call.Past(file));
        var forecast = call.Catalog(file, past, past.End)
            .Forecaster(name)
            .PredictWithEvents(file.Scenario, past, file.Scenario.HorizonSteps());
        var json = ForecastJson.Of(file.Scenario, past.End, name, forecast);
        call.Terminal.Notes(forecast.Notes);
        call.Print(
            () => json,
            () =>
            {
                call.Terminal.Line(
                    $"Demand from {file.Scenario.Timeline.Local(past.End)} ({file.Scenario.Timeline.Zone.Id}), by the forecaster {name}."
                );
                call.Terminal.Table(json.Table());
            }
        );
    }
}
