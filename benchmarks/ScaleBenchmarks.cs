namespace MovingEdge.Benchmarks;

/// <summary>The default policy, from milan10's size to a whole city's grid.</summary>
internal static class ScaleBenchmarks
{
    public static string Month()
    {
        var folder = Environment.GetEnvironmentVariable("MOVING_EDGE_DATA");
        var (scenario, demand) =
            folder is not null && Data.Scenarios.ScenarioFile.Load(Path.Combine(folder, "milan10", "scenario.toml")) is var file
                ? (file.Scenario, file.Demand)
                : new SyntheticCity(Sites: 10, Days: 61) { TestDays = 31 }.Build();
        return $"{(folder is null ? "a synthetic city" : "milan10")} in {Seconds(() => new Backtest(scenario, demand).Run(Policy.Calibrated(scenario))):F1} s, fitting and bound included";
    }

    /// <summary>From 09:30 on a Thursday, with every unit still where it started.</summary>
    public static string Decision(int sites, int units, int days)
    {
        var (scenario, demand) = new SyntheticCity(sites, units, days).Build();
        var (now, fleet, gap) = (demand.End - (4 * 144) + 57, FleetState.AtBusiestSites(scenario, demand), 0.0);
        var dispatcher = new Dispatcher(scenario, Policy.Calibrated(scenario));
        double[] times =
        [
            .. now.Until(now + (sites > 1_000 ? 3 : 8))
                .Select(step =>
                    Seconds(() =>
                    {
                        var plan = dispatcher.Decide(demand.Before(step), fleet);
                        (fleet, gap) = (fleet.After(plan.Orders), Math.Max(gap, plan.Gap));
                    })
                ),
        ];
        var fitting = Seconds(() =>
            new Dispatcher(scenario, Policy.Calibrated(scenario)).Decide(demand.Before(now), FleetState.AtBusiestSites(scenario, demand))
        );
        return $"{sites} sites, {units} units, {days} days: {Quantile(times[1..], 0.5):F3} s (median), {fitting:F2} s with the day's fit, "
            + $"{times[0]:F2} s with start-up too; gap at most {gap:P2}";
    }
}
