namespace MovingEdge.Policies;

/// <summary>The policy step, the paper's Algorithm 1. Single plans, backtests and the live service all go through it.</summary>
public sealed class Dispatcher
{
    private readonly Scenario scenario;
    private readonly Policy policy;
    private readonly Lookahead lookahead;

    /// <summary>Prepares to dispatch one scenario's fleet.</summary>
    /// <exception cref="BadInputException">The scenario is not usable.</exception>
    public Dispatcher(Scenario scenario, Policy policy)
    {
        (this.scenario, this.policy, Moves) = (scenario.Checked(), policy, new(scenario));
        lookahead = new(scenario, policy, Moves);
    }

    internal MoveTable Moves { get; }

    /// <summary>Orders for the step after <paramref name="past"/>.</summary>
    /// <exception cref="BadInputException">The fleet's rules cannot all hold, or the demand is for other sites.</exception>
    public Plan Decide(DemandHistory past, FleetState fleet) => Decide(past, fleet, []);

    /// <param name="past">All the demand that may be used.</param>
    /// <param name="fleet">Where the units are.</param>
    /// <param name="refused">Moves that a dispatcher has turned down for this step.</param>
    internal Plan Decide(DemandHistory past, FleetState fleet, IReadOnlyList<(string Unit, string Site)> refused)
    {
        if (past.SiteCount != scenario.Sites.Count)
            throw new BadInputException(
                $"The demand has {past.SiteCount} sites and the scenario has {scenario.Sites.Count}. Give one value a site, in the scenario's order."
            );
        var now = past.End;
        fleet = policy.HasFleet ? fleet.At(scenario.Timeline.StartOf(now)) : new([]);

        // Predict μ and σ, turn them into gains ΔS, find the routes, and carry out only their first links.
        var forecast = Fitting(policy.Forecaster.Predict(past.Without(scenario), lookahead.Horizon));
        PlanningProblem Frame(int shortest) => lookahead.Frame(now, forecast, fleet, refused, shortest);
        var problem = Frame(0);
        var schedule = policy.Planner.Solve(problem);
        return Occupancy.Allows(problem, schedule.Routes)
            ? new(problem, schedule, lookahead.Horizon, new(policy.Planner, problem, schedule, Frame))
            : throw new InvalidOperationException($"The planner of '{policy.Name}' broke a rule at {scenario.Timeline.Iso(now)}.");
    }

    /// <summary>Why the fleet's rules cannot all hold at a step, or null if they can. It needs no demand.</summary>
    internal RuleConflictException? Conflict(Step now, FleetState fleet, IReadOnlyList<(string Unit, string Site)> refused)
    {
        try
        {
            var nothing = new Forecast(scenario.Sites.Count, 1, (_, _) => Distribution.Zero);
            Baseline.Of(lookahead.Frame(now, nothing, fleet.At(scenario.Timeline.StartOf(now)), refused, 0));
            return null;
        }
        catch (RuleConflictException conflict)
        {
            return conflict;
        }
    }

    private Forecast Fitting(Forecast forecast) =>
        forecast.SiteCount == scenario.Sites.Count && forecast.Horizon >= lookahead.Horizon
            ? forecast.Resized(lookahead.Horizon)
            : throw new InvalidOperationException(
                $"The forecaster of '{policy.Name}' gave {forecast.SiteCount} sites × {forecast.Horizon} leads, not {scenario.Sites.Count} × {lookahead.Horizon}."
            );
}
