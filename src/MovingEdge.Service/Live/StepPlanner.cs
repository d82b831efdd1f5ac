namespace MovingEdge.Service.Live;

/// <summary>Makes one decision: through the policy step, or by holding the units where they are when data is stale or planning fails.</summary>
internal sealed class StepPlanner(Scenario scenario, Policy policy, ServiceSettings settings, ILogger log)
{
    private readonly Timeline timeline = scenario.Timeline;
    private readonly Queue<(Step Step, double[] Bounds)> bounds = [];
    private (ImmutableArray<KnownEvent> Events, Dispatcher Dispatcher) prepared = ([], new(scenario, policy));

    /// <summary>The decision's status, problem, orders and plan; the caller gives it its id and times.</summary>
    public (Decision Decision, Plan? Plan) Decide(DemandHistory past, LiveState state, Snapshot? previous)
    {
        Decision Holding(string status, string problem) =>
            new(
                0,
                "",
                "",
                "",
                status,
                problem,
                [.. state.Fleet.Units.Select(unit => Hold(unit, past.End, problem, previous))],
                null,
                [],
                []
            );
        var limit = settings.StaleAfter ?? timeline.StepLength * 3;
        if (past.DataEnd is var until && !(timeline.StepLength * (past.End - until ?? int.MaxValue / 1_000) <= limit))
            return (
                Holding(
                    Decision.Stale,
                    until is { } end
                        ? $"The demand is stale: it ends at {timeline.Local(end)}, more than {Wording.Span(limit)} ago."
                        : "The demand is stale: there is none for the last six weeks."
                ),
                null
            );

        try
        {
            var (plan, missed) = Plan(past, state.Fleet, state);
            var json = PlanJson.Of(plan, policy.Name);
            var warning = string.Join(' ', new[] { Silence(past, limit), missed, Crowding(state.Fleet) }.OfType<string>());
            var status = settings.IsAutomatic ? Decision.Applied : Decision.Proposed;
            OrderJson[] orders = [.. json.Orders.Select(order => order with { Status = order.Departs ? status : null })];
            return (
                new(
                    0,
                    "",
                    "",
                    "",
                    Decision.Ok,
                    warning.Length > 0 ? warning : null,
                    orders,
                    json.Gap,
                    [.. json.Sites.Where(site => site.AtRisk)],
                    json.Notes
                ),
                plan
            );
        }
        catch (Exception error)
        {
            Log.PlanningFailed(log, error is BadInputException ? null : error, error.Message);
            return (Holding(Decision.Failed, $"Planning failed: {error.Message}"), null);
        }
    }

    /// <summary>The plan, and what it says of pins that can no longer be kept.</summary>
    public (Plan Plan, string? Missed) Plan(DemandHistory past, FleetState fleet, LiveState state)
    {
        if (!prepared.Events.SequenceEqual(state.Events))
            prepared = (state.Events, new(scenario with { Events = [.. scenario.Events, .. state.Events] }, policy));
        var (possible, missed) = MissedPins.Loosen(fleet, tried => prepared.Dispatcher.Conflict(past.End, tried, state.Refused));
        return (prepared.Dispatcher.Decide(past, possible, state.Refused), missed);
    }

    /// <summary>Refuses a change under which the rules could not hold. Pins that were missed before it do not count against it.</summary>
    public void Check(Step now, LiveState state, Func<LiveState, LiveState> change)
    {
        RuleConflictException? Conflict(FleetState fleet) => prepared.Dispatcher.Conflict(now, fleet, []);
        if (Conflict(change(state with { Fleet = MissedPins.Loosen(state.Fleet, Conflict).Fleet }).Fleet) is { } conflict)
            throw conflict;
    }

    public Duration MoveTime(string from, string to) =>
        prepared.Dispatcher.Moves.Time(scenario.Sites.IndexOf(from), scenario.Sites.IndexOf(to));

    /// <summary>Remembers a plan's bounds for its own step, and returns the share of the last day's that demand exceeded.</summary>
    public double? Exceedance(Plan? plan, DemandHistory past)
    {
        if (plan is not null && !bounds.Any(entry => entry.Step == plan.Step))
            bounds.Enqueue(
                (plan.Step, [.. scenario.Sites.Select((_, site) => plan.Problem.Forecast[site, 0].Quantile(1 - scenario.Sla.Epsilon))])
            );
        while (bounds.TryPeek(out var oldest) && past.End - oldest.Step > timeline.StepsPerDay)
            bounds.Dequeue();
        return bounds
            .SelectMany(entry =>
                scenario
                    .Sites.WithDemand.Where(site => past[entry.Step, site] >= 0)
                    .Select(site => (double?)(past[entry.Step, site] > entry.Bounds[site] ? 1 : 0))
            )
            .Average();
    }

    /// <summary>Names the sites that have stopped reporting while others go on.</summary>
    private string? Silence(DemandHistory past, Duration limit)
    {
        var recent = past.From(past.End - 1 - (int)Math.Min(past.Length, limit / timeline.StepLength));
        var silent = scenario.Sites.WithDemand.Where(site => double.IsNaN(recent.Newest(site)) && past.Newest(site) >= 0).ToList();
        return silent.Count == 0
            ? null
            : $"No demand for over {Wording.Span(limit)} from {Wording.List(silent.Select(site => scenario.Sites[site].Id))}, so forecasts there rest on older data.";
    }

    /// <summary>Names the sites with more units than bays, as when a move was accepted and the one that made room for it was not.</summary>
    private string? Crowding(FleetState fleet)
    {
        var crowded = fleet
            .Units.Where(unit => unit.Arrives is null)
            .CountBy(unit => unit.Site)
            .Where(site => site.Value > scenario.Sites[scenario.Sites.IndexOf(site.Key)].Bays)
            .ToList();
        return crowded.Count == 0
            ? null
            : $"There are more units than bays at {Wording.List(crowded.Select(site => site.Key))}. Accept a move away.";
    }

    private bool IsOut(Unit unit, Step step) => unit.IsOutBetween(timeline.StartOf(step), timeline.StartOf(step + 1));

    /// <summary>A unit goes on resting, unless it rested only because it was out of service.</summary>
    private OrderJson Hold(Unit unit, Step now, string problem, Snapshot? previous)
    {
        var start = timeline.StartOf(now);
        var rests =
            IsOut(unit, now)
            || (
                previous?.Decision.Orders.FirstOrDefault(order => order.Unit == unit.Name) is { Mode: "idle" }
                && !previous.State.Planned.Units.Any(before => before.Name == unit.Name && IsOut(before, previous.Step))
            );
        var order = new Order(
            unit.Name,
            unit.Arrives > start ? Mode.Transit
                : rests ? Mode.Idle
                : Mode.Operational,
            unit.Site
        );
        return new(
            unit.Name,
            order.ModeName,
            unit.Site,
            $"Stays as it is. {problem}",
            false,
            unit.Arrives > start ? timeline.Iso(unit.Arrives.Value) : null,
            null,
            null,
            null,
            []
        );
    }
}
