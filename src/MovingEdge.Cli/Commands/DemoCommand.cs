namespace MovingEdge.Cli.Commands;

internal static class DemoCommand
{
    private const string Title = "Demo on a synthetic city";
    private const int LiveDays = 90,
        Speed = 200;

    private static readonly Option<bool> Live = new("--serve")
    {
        Description = $"Run the live service on the city, {Speed} times as fast as real time",
    };

    public static Verb Verb { get; } =
        new(
            "demo",
            "Generate a synthetic city, backtest it and write the report (default folder: out)",
            "--out out",
            [Flags.Out, Live, ServeCommand.Urls, Flags.Policy, Flags.Units, Flags.Horizon, Flags.Seed, Flags.Epochs, Flags.Json],
            Run
        );

    private static void Run(Call call)
    {
        var city = new SyntheticCity(Seed: call.Get(Flags.Seed) ?? 1);
        var (scenario, demand) = (
            call.Get(Live) ? city with { Days = city.Days + LiveDays, TestDays = city.TestDays + LiveDays } : city
        ).Build();
        scenario = (
            scenario with
            {
                Horizon = call.Get(Flags.Horizon) ?? scenario.Horizon,
                Fleet = scenario.Fleet with { Units = call.Get(Flags.Units) ?? city.Units },
            }
        ).Checked();
        if (call.Get(Live))
        {
            Serve(call, new(scenario, demand));
            return;
        }

        var folder = call.Get(Flags.Out) ?? "out";
        BacktestCommand.Run(call, new(scenario, demand), folder, Title);
        call.Terminal.Say(
            "wrote",
            $"{ScenarioWriter.Write(Path.Combine(folder, "synthetic-city"), scenario, demand, "A synthetic city, made by `moving-edge demo`.")}, to try the other commands on"
        );
    }

    /// <summary>The service holds all of the city's demand, and sees each step only once its clock has passed it.</summary>
    private static void Serve(Call call, ScenarioFile file)
    {
        var (scenario, morning) = (file.Scenario, file.Scenario.TestFrom!.Value + Duration.FromHours(7));
        var policy = call.Catalog(file, file.Demand, scenario.Timeline.StepAt(morning)).Policy(call.PolicyName(file));
        var folder = Directory.CreateTempSubdirectory("moving-edge-demo-");
        try
        {
            ServeCommand.Serve(
                call,
                new(
                    scenario,
                    file.Demand,
                    policy,
                    FleetState.AtBusiestSites(scenario, file.Demand),
                    Path.Combine(folder.FullName, "demo.db")
                )
                {
                    Title = Title,
                    Settings = new(IsAutomatic: true),
                    Clock = new FastClock(morning.ToDateTimeOffset()),
                    LogLevel = Microsoft.Extensions.Logging.LogLevel.Warning,
                }
            );
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private sealed class FastClock(DateTimeOffset start) : TimeProvider
    {
        private readonly long started = System.GetTimestamp();

        public override DateTimeOffset GetUtcNow() => start + (Speed * System.GetElapsedTime(started));
    }
}
