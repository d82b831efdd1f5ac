namespace MovingEdge.Planning;

/// <summary>
/// Plans the whole fleet at once. It starts from the unit-by-unit plan and solves a min-cost flow over a few moves. The flow's
/// prices then either prove a bound or point to moves worth adding, so all pairs of sites are never listed. An integer program
/// closes any gap that the flow cannot.
/// </summary>
/// <param name="clock">Times the limit. Without one, only the count of rounds limits the search.</param>
/// <param name="timeLimit">After this it returns the best plan so far.</param>
internal sealed class FleetPlanner(TimeProvider? clock = null, TimeSpan? timeLimit = null) : IPlanner
{
    private const int MostRounds = 60;

    // Up to this many sites × units the optimum is proven; beyond it, near enough will do.
    private const int LargestExact = 5_000;
    private const double ExactTolerance = 1e-7,
        LargeTolerance = 3e-3;

    public static readonly TimeSpan DefaultTimeLimit = TimeSpan.FromSeconds(20);

    /// <summary>The gap to stop at, where the default is not wanted.</summary>
    public double? Tolerance { get; init; }

    public static bool IsSmall(PlanningProblem problem) => problem.SiteCount * problem.Units.Length <= LargestExact;

    /// <summary>How far a gain may lie below the best possible, as a share of the bound.</summary>
    public static double Gap(PlanningProblem problem, double gain, double bound) =>
        bound - gain < ExactTolerance * problem.Scale ? 0 : (bound - gain) / Math.Max(Math.Abs(bound), Math.Abs(gain));

    /// <summary>A bound for another planner's routes, from the prices that they leave.</summary>
    public static double BoundFor(PlanningProblem problem, Schedule schedule) =>
        schedule.Bound ?? new FleetPlanner().Improve(problem, [.. schedule.Routes], 0).Bound!.Value;

    public Schedule Solve(PlanningProblem problem)
    {
        var started = clock?.GetTimestamp() ?? 0;
        return Improve(problem, [.. new UnitByUnitPlanner().Solve(problem).Routes], started);
    }

    private Schedule Improve(PlanningProblem problem, Route[] best, long started)
    {
        TimeSpan Left() => (timeLimit ?? DefaultTimeLimit) - (clock?.GetElapsedTime(started) ?? TimeSpan.Zero);
        var (gain, tolerance) = (problem.ValueOf(best), Tolerance ?? (IsSmall(problem) ? ExactTolerance : LargeTolerance));
        void Consider(Route[] routes)
        {
            // Between equal plans the one with fewer moves wins, so units never swap places for nothing.
            var value = problem.ValueOf(routes);
            if (
                value > gain + (1e-9 * problem.Scale)
                || (
                    value >= gain - (1e-12 * problem.Scale)
                    && routes.Sum(route => route.Moves.Length) < best.Sum(route => route.Moves.Length)
                )
            )
                (best, gain) = (routes, value);
        }

        var (network, pricing) = (new FlowNetwork(problem, best), new Pricing(problem));
        var (prices, bound) = (pricing.Opening, double.PositiveInfinity);
        for (var round = 0; round < MostRounds && Left() > TimeSpan.Zero; round++)
        {
            var flow = network.Solve();
            Consider(flow.Routes);
            var offered = pricing.From(flow);
            if (pricing.Bound(offered) is var proven && proven < bound)
                (prices, bound) = (offered, proven);
            if (Gap(problem, gain, bound) <= tolerance || !network.Add(pricing.PromisingMoves(flow)))
                break;
        }
        bound = double.IsFinite(bound) ? bound : pricing.Bound(prices);

        // The flow cannot reroute units with a pin or outage ahead. Better prices find them better routes, and a tighter bound.
        var descent = new PriceDescent(problem, pricing, prices);
        while (Gap(problem, gain, bound) > tolerance && Left() > TimeSpan.Zero && descent.Advance(gain))
        {
            (prices, bound) = (descent.Prices, Math.Min(bound, descent.Bound));
            if (descent.Rerouted(best) is not { } rerouted)
                continue;
            var other = new FlowNetwork(problem, rerouted);
            other.Add(network.Moves.Concat(descent.Moves));
            Consider(other.Solve().Routes);
        }

        if (
            Gap(problem, gain, bound) > tolerance
            && Left() > TimeSpan.Zero
            && IntegerProgram.Solve(problem, prices, bound - gain, Left()) is var (exact, exactBound)
        )
        {
            Consider(exact);
            bound = Math.Min(bound, exactBound);
        }
        if (Gap(problem, gain, bound) > 0)
            Consider(LateStarts.Of(problem, best));
        return new([.. best]) { Bound = Math.Max(bound, gain) };
    }
}
