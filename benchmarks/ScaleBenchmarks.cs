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
        return $"{sites} sites, {units} units, {days} days: {times[0]:F2} s for the first with start-up and the day's fit, then {Quantile(times[1..], 0.5):F3} s (at most {times[1..].Max():F3}); gap at most {gap:P2}";
    }
}
