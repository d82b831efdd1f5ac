using MovingEdge.Service;
using MovingEdge.Service.Http;
using MovingEdge.Service.Live;

namespace MovingEdge.Cli.Commands;

internal static class ServeCommand
{
    public static readonly Option<string?> Urls = Flags.Of<string?>(
        "--urls",
        "URL",
        $"Where to listen (default: {ServiceSetup.DefaultUrls}); any but loopback needs keys"
    );

    private static readonly Option<string?> Store = Flags.Of<string?>("--store", "FILE", "The SQLite store (default: moving-edge.db)");
    private static readonly Option<bool> Automatic = new("--automatic") { Description = "Apply orders without waiting for a dispatcher" };

    public static Verb Verb { get; } =
        new(
            "serve",
            "Run the live service, with its API and dashboard",
            "scenario.toml --store city.db",
            [.. Flags.Learning, Flags.Policy, Flags.State, Urls, Store, Automatic],
            Run
        );

    /// <summary>Runs until a signal stops it.</summary>
    public static void Serve(Call call, ServiceSetup setup)
    {
        static string? Key(string variable) => Environment.GetEnvironmentVariable(variable)?.Trim() is { Length: > 0 } key ? key : null;
        var service = DispatchService
            .StartAsync(
                setup with
                {
                    Urls = call.Get(Urls) ?? setup.Urls,
                    ReadKey = Key(Guard.ReadKeyVariable),
                    WriteKey = Key(Guard.WriteKeyVariable),
                }
            )
            .GetAwaiter()
            .GetResult();
        call.Print(
            () => new { service.Urls },
            () => call.Terminal.Line($"Listening on {string.Join(" and ", service.Urls)}. Ctrl-C stops it.")
        );
        call.Cancellation.WaitHandle.WaitOne();
        service.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private static void Run(Call call)
    {
        var file = call.Load(demandMayWait: true);
        var (scenario, settings, now) = (
            file.Scenario,
            file.Settings,
            file.Scenario.Timeline.StepAt(SystemClock.Instance.GetCurrentInstant())
        );
        var catalog = call.Catalog(file, file.Demand, now);
        var fleet = call.State(scenario, now) ?? FleetState.AtBusiestSites(scenario, file.Demand, catalog.Periods);
        Serve(
            call,
            new(scenario, file.Demand, catalog.Policy(call.PolicyName(file)), fleet, call.Get(Store) ?? "moving-edge.db")
            {
                Settings = settings.Service with
                {
                    IsAutomatic = settings.Service.IsAutomatic || call.Get(Automatic),
                    SamplesPerStep = settings.Prometheus is null ? settings.Service.SamplesPerStep ?? file.SamplesPerStep : 1,
                },
                Aggregate = settings.Aggregate,
                Prometheus = settings.Prometheus,
            }
        );
    }
}
