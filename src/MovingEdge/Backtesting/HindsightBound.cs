namespace MovingEdge.Backtesting;

/// <summary>The best profit that any dispatch could have earned: the fleet's plan for the whole period, with demand known.</summary>
internal static class HindsightBound
{
    // Sites × steps, and that × units, up to which the flow is solved.
    private const long MostNodes = 600_000,
        MostUnitNodes = 6_000_000;

    /// <summary>The bound per step, and whether a known dispatch comes within 1% of it.</summary>
    public static (double Profit, bool IsTight) Of(Scenario scenario, DemandHistory period, FleetState fleet)
    {
        var without = period.Start.Until(period.End).Sum(step => Score.Of(scenario, period.Row(step), []).Profit);
        if (fleet.Units.IsEmpty)
            return (without / period.Length, true);

        // A move may end after the period, so the plan runs on for a while at no weight.
        var moves = new MoveTable(scenario);
        var length = period.Length + (2L * moves.Longest) + 1;
        if (length * period.SiteCount > MostNodes || length * period.SiteCount * fleet.Units.Length > MostUnitNodes)
            return ((without + WithoutTravel(scenario, period, fleet.Units.Length)) / period.Length, false);

        var known = Known(period).Resized((int)length);
        var problem = new PlanningProblem(
            scenario,
            moves,
            period.Start,
            known,
            new(scenario, known, new ExpectedExcess(), fleet.Units.Length),
            [.. Enumerable.Range(0, (int)length).Select(lead => lead < period.Length ? 1.0 : 0)],
            [.. fleet.Units.Select(unit => UnitStart.Of(unit, scenario, moves, period.Start, (int)length))]
        );
        var schedule = new FleetPlanner { Tolerance = 1e-6 }.Solve(problem);
        var (bound, reached) = (
            without + schedule.Bound!.Value - problem.RestingCost,
            without + problem.ValueOf(schedule.Routes) - problem.RestingCost
        );
        return (bound / period.Length, bound - reached <= 0.01 * Math.Abs(bound));
    }

    /// <summary>The most that the fleet could add if units could be anywhere at once: each step's largest gains.</summary>
    internal static double WithoutTravel(Scenario scenario, DemandHistory period, int units)
    {
        var (moves, costs) = (new MoveTable(scenario), scenario.Costs);
        return period
            .Start.Until(period.End)
            .Sum(step =>
            {
                var known = Known(period.Before(step + 1).From(step));
                var problem = new PlanningProblem(scenario, moves, step, known, new(scenario, known, new ExpectedExcess(), units), [1], []);
                var gains = Enumerable
                    .Range(0, period.SiteCount)
                    .Where(site => problem.Gain(site, 0, units) > 0)
                    .SelectMany(site =>
                        Envelope.Of(problem, site, 0, 0, Math.Min(units, scenario.Sites[site].Bays)).Where(piece => piece.Slope > 0)
                    )
                    .SelectMany(piece => Enumerable.Repeat(piece.Slope, piece.Units));
                return gains.OrderDescending().Take(units).Sum() - (units * Math.Min(costs.Idle, costs.Transit));
            });
    }

    private static Forecast Known(DemandHistory period) =>
        new(period.SiteCount, period.Length, (site, lead) => new([period[period.Start + lead, site]], LevelGrid.OfSamples(1)));
}
