using MovingEdge.Data.Tables;

namespace MovingEdge.Service.Live;

/// <summary>
/// The dispatch desk: one plan each step, and dispatchers' changes in between. Changes take turns, and each is in the store before
/// anyone can see it.
/// </summary>
internal sealed class Desk
{
    private readonly Scenario scenario;
    private readonly ServiceSettings settings;
    private readonly Store store;
    private readonly LiveDemand demand;
    private readonly StepPlanner planner;
    private readonly TimeProvider clock;
    private readonly ILogger log;
    private readonly Lock turn = new();
    private volatile Snapshot current;
    private (Step Step, long Version) seen;

    // The newest plan was made before its step's demand was in, as after a dispatcher's change, so the step's own plan is still to come.
    private bool isEarly;

    public Desk(ServiceSetup setup, Store store, LiveDemand demand, ILogger log)
    {
        (scenario, settings, clock, this.store, this.demand, this.log) = (setup.Scenario, setup.Settings, setup.Clock, store, demand, log);
        planner = new(scenario, setup.Policy, settings, log);
        current = store is { State: { } state, LastDecision: { } decision }
            ? Restore(
                LiveState.Parse(state, $"{store.Path} (the fleet in the store, against this scenario)", scenario),
                Decision.Parse(decision)
            )
            : Commit(Decide(new(setup.Fleet, setup.Fleet, [], []), null, "start"));
    }

    public Snapshot Current => current;

    public Instant Now => Instant.FromDateTimeOffset(clock.GetUtcNow());

    /// <summary>How long the newest plan took.</summary>
    public TimeSpan PlanningTime { get; private set; }

    /// <summary>The step that it is now. If the clock is set back, planning waits for it.</summary>
    private Step Step => Step.Max(scenario.Timeline.StepAt(Now), current?.Step ?? new(int.MinValue));

    private Duration Delay => Duration.Min(settings.Delay ?? scenario.Timeline.StepLength / 10, scenario.Timeline.StepLength / 2);

    /// <summary>Whether the step has run long enough for the last one's demand to have come in.</summary>
    public bool HasWaited(Step step) => Now - scenario.Timeline.StartOf(step) >= Delay;

    /// <summary>Plans if a step has begun and its data is in or overdue, or if new data may end a hold. Past steps are never planned.</summary>
    public void Tick()
    {
        lock (turn)
        {
            var (now, isHeld) = ((Step, demand.Version), current.Decision.Status != Decision.Ok);
            var isDue = now.Step > current.Step || isEarly;
            var isOverdue = isDue && (now.Step > current.Step + 1 || HasWaited(now.Step));
            if (!isOverdue && (now == seen || !(isDue || isHeld)))
                return;

            if (isOverdue || (isHeld && now.Step == current.Step) || demand.HasAllOfNewest(demand.Before(now.Step)))
            {
                var next = Decide(current.State, current, "step");
                if (isDue || next.Decision.Status != current.Decision.Status)
                    Commit(next);
                if (settings.Retention is { } retention)
                    store.Prune(retention);
            }
            seen = now;
        }
    }

    /// <summary>Makes a proposed move count. Accepting it again changes nothing.</summary>
    public Snapshot Accept(long id, string unit)
    {
        lock (turn)
        {
            var named = store.Decisions(id - 1, 1).Select(Decision.Parse).FirstOrDefault(decision => decision.Id == id);
            if (named?.Orders.Any(order => order.Unit == unit && order.Status is Decision.Accepted or Decision.Applied) == true)
                return current;

            return Commit(Depart(current, [Proposal(id, unit) with { Status = Decision.Accepted }], Now));
        }
    }

    public Snapshot Reject(long id, string unit) =>
        Change($"rejected the move of unit {unit}", state => state with { Refused = state.Refused.Add((unit, Proposal(id, unit).Site)) });

    /// <summary>Changes the state and plans again at once.</summary>
    /// <param name="cause">What the history will say.</param>
    /// <param name="change">The change.</param>
    /// <param name="isWish">A wish, such as a pin, is refused if the rules cannot hold. A fact, such as a breakdown, is recorded anyway.</param>
    public Snapshot Change(string cause, Func<LiveState, LiveState> change, bool isWish = false)
    {
        lock (turn)
        {
            if (isWish)
                planner.Check(Step, current.State, change);
            return Commit(Decide(change(current.State), current, cause));
        }
    }

    private OrderJson Proposal(long id, string unit)
    {
        current.State.Unit(unit);
        return id != current.Decision.Id || Step != current.Step
            ? throw new Refusal(
                StatusCodes.Status409Conflict,
                $"Plan {id} is stale: its step is over, or a newer plan has replaced it. Get /v1/plan again."
            )
            : current.Decision.Orders.FirstOrDefault(order => order.Unit == unit && order.Status == Decision.Proposed) ?? throw new Refusal(
                    StatusCodes.Status409Conflict,
                    $"Plan {id} has no open proposal for unit '{unit}'. To change where it is, put its position."
                );
    }

    /// <summary>Sends units on their way. A move that starts well into its step arrives as much later as it must.</summary>
    private Snapshot Depart(Snapshot snapshot, IEnumerable<OrderJson> moves, Instant at)
    {
        var (state, orders, timeline) = (snapshot.State, snapshot.Decision.Orders, scenario.Timeline);
        var isLate = at - timeline.StartOf(snapshot.Step) > Delay + (timeline.StepLength / 20);
        foreach (var move in moves)
        {
            var planned = TimeText.Instant(move.Arrives!, DateTimeZone.Utc, "arrives");
            var arrives = isLate ? Instant.Max(planned, at + planner.MoveTime(state.Unit(move.Unit).Site, move.Site)) : planned;
            state = state.With(move.Unit, unit => unit with { Site = move.Site, Arrives = arrives });
            orders = [.. orders.Select(order => order.Unit == move.Unit ? move with { Arrives = timeline.Iso(arrives) } : order)];
        }
        return new(state, snapshot.Decision with { Orders = orders }, snapshot.Step, snapshot.Plan, snapshot.Past, snapshot.Exceedance);
    }

    private Snapshot Decide(LiveState state, Snapshot? previous, string cause)
    {
        var (now, asked, timeline, started) = (Step, Now, scenario.Timeline, TimeProvider.System.GetTimestamp());
        var (past, fleet) = (demand.Before(now), state.Fleet.At(timeline.StartOf(now)));

        // A past event stays for as long as the forecaster might mistake it for usual demand.
        var forgotten = timeline.StartOf(now) - Duration.FromDays(Forecasting.Calibrated.FitWindow.Days + 2);
        state = new(fleet, fleet, state.Events.RemoveAll(known => known.Until < forgotten), now == current?.Step ? state.Refused : []);
        var (decision, plan) = planner.Decide(past, state, previous);
        decision = decision with
        {
            Id = (previous?.Decision.Id ?? 0) + 1,
            Time = timeline.Iso(now),
            MadeAt = timeline.Iso(Now),
            Cause = cause,
        };
        PlanningTime = TimeProvider.System.GetElapsedTime(started);
        isEarly = plan is not null && asked - timeline.StartOf(now) < Delay && !demand.HasAllOfNewest(past);
        var next = new Snapshot(state, decision, now, plan, past, planner.Exceedance(plan, past));
        return settings.IsAutomatic ? Depart(next, decision.Orders.Where(order => order.Departs), asked) : next;
    }

    private Snapshot Commit(Snapshot next)
    {
        store.Save(
            next.State.ToJson(scenario.Timeline),
            next.Decision.Id,
            scenario.Timeline.StartOf(next.Step).ToUnixTimeMilliseconds(),
            next.Decision.ToJson()
        );
        var moves = next.Decision.Orders.Count(order => order.Departs);
        Log.Decided(log, next.Decision.Id, next.Decision.Time, next.Decision.Status, moves, next.Decision.Cause, next.Decision.Problem);
        return current = next;
    }

    /// <summary>The stored decision stands, so a restart within a step orders nothing twice. Its plan is worked out again only to be shown.</summary>
    private Snapshot Restore(LiveState state, Decision decision)
    {
        var step = scenario.Timeline.StepAt(TimeText.Instant(decision.Time, DateTimeZone.Utc, store.Path));
        var past = demand.Before(step);
        try
        {
            // Demand that came in since may have changed it.
            var plan = decision.Status == Decision.Ok && step == Step ? planner.Plan(past, state.Planned, state).Plan : null;
            var isSame = plan
                ?.Orders.Select(order => (order.ModeName, order.Site))
                .SequenceEqual(decision.Orders.Select(order => (order.Mode, order.Site)));
            return new(state, decision, step, isSame == true ? plan : null, past, null);
        }
        catch (BadInputException)
        {
            return new(state, decision, step, null, past, null);
        }
    }
}
