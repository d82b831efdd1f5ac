namespace MovingEdge.Backtesting;

/// <summary>One fleet size's result. Money is per day.</summary>
/// <param name="Units">The size.</param>
/// <param name="Result">Its replay.</param>
/// <param name="Saving">Against having no fleet.</param>
/// <param name="Added">What the last unit added to that.</param>
/// <param name="Sites">Each site's availability.</param>
internal sealed record FleetSize(int Units, PolicyResult Result, double Saving, double Added, Availability[] Sites)
{
    public Availability Worst => Sites.MinBy(site => site.Share)!;

    public double Availability => 1 - ((double)Sites.Sum(site => site.Violations) / Math.Max(1, Sites.Sum(site => (long)site.Steps)));
}

/// <summary>Replays one policy with every fleet size from none up.</summary>
internal sealed record FleetSizing(Scenario Scenario, DemandHistory Period, ImmutableArray<FleetSize> Sizes, double DailyCost)
{
    /// <summary>The smallest fleet that meets the SLA at every site, if any does.</summary>
    public FleetSize? SmallestForSla => Sizes.FirstOrDefault(MeetsSla);

    public FleetSize MostProfitable => Sizes.MaxBy(Net)!;

    public static FleetSizing Of(Backtest backtest, Policy policy, int mostUnits, double dailyCost)
    {
        var (scenario, (from, until)) = (backtest.Scenario, backtest.Span());
        var largest = FleetState.AtBusiestSites(
            (scenario with { Fleet = scenario.Fleet with { Units = mostUnits } }).Checked(),
            backtest.Demand,
            Periods.Of(scenario, backtest.Demand).Before(from)
        );
        var results = backtest.Replay(
            [
                .. Enumerable
                    .Range(0, mostUnits + 1)
                    .Select(units => (policy with { HasFleet = policy.HasFleet && units > 0 }, new FleetState(largest.Units[..units]))),
            ]
        );

        var (period, stepsPerDay) = (backtest.Demand.Before(until).From(from), Duration.FromDays(1) / scenario.Timeline.StepLength);
        return new(
            scenario,
            period,
            [
                .. results.Select(
                    (result, units) =>
                        new FleetSize(
                            units,
                            result,
                            (result.Profit - results[0].Profit) * stepsPerDay,
                            (result.Profit - results[Math.Max(0, units - 1)].Profit) * stepsPerDay,
                            Backtesting.Availability.Of(scenario, period, result)
                        )
                ),
            ],
            dailyCost
        );
    }

    public bool MeetsSla(FleetSize size) => size.Sites.All(site => site.Meets(Scenario.Sla));

    /// <summary>The saving less what owning the units costs.</summary>
    public double Net(FleetSize size) => size.Saving - (size.Units * DailyCost);
}
