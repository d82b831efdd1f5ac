using System.Net.Http.Json;
using Microsoft.Extensions.Time.Testing;
using MovingEdge.Service;
using MovingEdge.Service.Live;

namespace MovingEdge.Benchmarks;

/// <summary>The service on loopback, with its client in the same process and on the same cores.</summary>
internal static class ServiceBenchmarks
{
    public static async Task<string> Ingest()
    {
        const int Sites = 1_000,
            Batches = 400;
        using var scratch = new Scratch();
        var (scenario, demand) = new SyntheticCity(Sites, Units: 1, Days: 3) { TestDays = 0 }.Build();
        await using var service = await Start(scenario, demand, demand.End, scratch);
        using var client = new HttpClient { BaseAddress = new(service.Urls[0]) };
        var started = Stopwatch.GetTimestamp();
        foreach (var step in demand.Start.Until(demand.Start + Batches))
            await Post(client, scenario, step, demand.Row(step).ToArray());
        return $"{Sites * Batches / Stopwatch.GetElapsedTime(started).TotalSeconds:N0} observations a second, in batches of {Sites}";
    }

    public static async Task<string> Latency()
    {
        using var scratch = new Scratch();
        var (scenario, demand) = new SyntheticCity(Sites: 625, Units: 50).Build();
        await using var service = await Start(scenario, demand, demand.End - (4 * 144) + 57, scratch);
        using var client = new HttpClient { BaseAddress = new(service.Urls[0]) };
        await client.GetByteArrayAsync("/v1/plan");

        var planning = Task.Factory.StartNew(
            () => Enumerable.Range(0, 80).Average(_ => Seconds(() => Advance(service))),
            TaskCreationOptions.LongRunning
        );
        List<double> times = [];
        while (!planning.IsCompleted && times.Count < 20_000)
        {
            var started = Stopwatch.GetTimestamp();
            await client.GetByteArrayAsync("/v1/plan");
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            await Task.Delay(2);
        }
        return $"GET /v1/plan in {Quantile(times, 0.5):F1} ms, and {Quantile(times, 0.99):F1} ms at the 99th percentile of {times.Count}, while each step of 625 sites takes {await planning:F2} s with its reasons";
    }

    public static async Task<string> Year()
    {
        using var scratch = new Scratch();
        var (scenario, demand) = new SyntheticCity(Sites: 10, Days: 7 + 364, StepMinutes: 60) { TestDays = 364 }.Build();
        var first = Periods.Of(scenario, demand).TestFrom;
        await using var service = await Start(scenario, demand.Before(first), first, scratch);
        using var client = new HttpClient { BaseAddress = new(service.Urls[0]) };
        List<string> quarters = [];
        foreach (var quarter in first.Until(demand.End).Chunk(91 * 24))
        {
            foreach (var step in quarter)
            {
                await Post(client, scenario, step, demand.Row(step).ToArray());
                Advance(service);
            }
            quarters.Add($"{GC.GetTotalMemory(forceFullCollection: true) / 1e6:F1} of {Environment.WorkingSet / 1e6:F0}");
        }
        return $"{service.Region.Desk.Current.Decision.Id} hourly plans; MB of heap and of process after each quarter: {string.Join(", ", quarters)}; store {new FileInfo(scratch["store.db"]).Length / 1e6:F1} MB";
    }

    private static Task<DispatchService> Start(Scenario scenario, DemandHistory demand, Step now, Scratch scratch) =>
        DispatchService.StartAsync(
            new ServiceSetup(
                scenario,
                demand,
                Policy.Calibrated(scenario),
                FleetState.AtBusiestSites(scenario, demand),
                scratch["store.db"]
            )
            {
                Clock = new FakeTimeProvider(scenario.Timeline.StartOf(now).ToDateTimeOffset()),
                Settings = new(IsAutomatic: true, Retention: Duration.FromDays(45)),
                Urls = "http://127.0.0.1:0",
                RunsLoop = false,
                LogLevel = Microsoft.Extensions.Logging.LogLevel.Warning,
            }
        );

    private static void Advance(DispatchService service)
    {
        ((FakeTimeProvider)service.Region.Setup.Clock).Advance(service.Region.Timeline.StepLength.ToTimeSpan());
        service.Region.Tick();
    }

    private static async Task Post(HttpClient client, Scenario scenario, Step step, double[] row)
    {
        var time = scenario.Timeline.Iso(step);
        using var reply = await client.PostAsJsonAsync(
            "/v1/observations",
            new
            {
                observations = row.Select(
                    (demand, site) =>
                        new
                        {
                            time,
                            site = scenario.Sites[site].Id,
                            demand,
                        }
                ),
            }
        );
        reply.EnsureSuccessStatusCode();
    }
}
