namespace MovingEdge.Backtesting;

/// <summary>Replays past demand step by step through the same policy step that runs live.</summary>
/// <param name="Scenario">The region.</param>
/// <param name="Demand">Its demand. Each decision sees only the steps before it.</param>
public sealed record Backtest(Scenario Scenario, DemandHistory Demand)
{
    /// <summary>The first step scored. Unless set, the start of the test period.</summary>
    public Step? From { get; init; }

    /// <summary>The step after the last one scored. Unless set, the end of the data.</summary>
    public Step? Until { get; init; }

    /// <summary>Where the units start. Unless set, at the busiest sites of the training period.</summary>
    public FleetState? Fleet { get; init; }

    /// <summary>Times the decisions. Without one, they are reported as taking no time.</summary>
    public TimeProvider? Clock { get; init; }

    /// <summary>Hears how the replay goes.</summary>
    public IProgress<WorkDone>? Progress { get; init; }

    /// <summary>Stops the replay.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>Sees each plan, with its policy's name.</summary>
    internal Action<string, Plan>? OnPlan { get; init; }

    /// <summary>What progress calls the replay.</summary>
    internal string Task { get; init; } = "Replaying";

    /// <summary>The steps to score.</summary>
    internal (Step From, Step Until) Span()
    {
        var (from, until) = (From ?? Periods.Of(Scenario, Demand).TestFrom, Step.Min(Until ?? Demand.End, Demand.End));
        string At(Step step) => Scenario.Timeline.Local(step);
        return from > Demand.Start && from < until
            ? (from, until)
            : throw new BadInputException(
                $"There is nothing to replay from {At(from)} to {At(Until ?? until)}: the demand runs from {At(Demand.Start)} to {At(Demand.End)}, and a replay needs history before it. "
                    + "Move periods.test_from, --from or --to, or add demand."
            );
    }

    /// <summary>Replays the policies side by side, and works out the hindsight bound.</summary>
    /// <exception cref="BadInputException">The period is empty, or the fleet's rules cannot all hold.</exception>
    public BacktestResult Run(params IReadOnlyList<Policy> policies)
    {
        var ((from, until), fleet) = (Span(), StartingFleet());
        var hindsight = System.Threading.Tasks.Task.Run(() => HindsightBound.Of(Scenario, Demand.Before(until).From(from), fleet));
        var results = Replay(policies);
        var (bound, isTight) = hindsight.GetAwaiter().GetResult();
        return new(Scenario, Demand.Before(until).From(from), results, bound, isTight);
    }

    internal ImmutableArray<PolicyResult> Replay(IReadOnlyList<Policy> policies) =>
        Replay([.. policies.Zip(Enumerable.Repeat(StartingFleet(), policies.Count))]);

    internal ImmutableArray<PolicyResult> Replay(IReadOnlyList<(Policy Policy, FleetState Fleet)> entries)
    {
        var ((from, until), horizon) = (Span(), Scenario.HorizonSteps());
        var shared = entries
            .Select(entry => entry.Policy.Forecaster)
            .Distinct()
            .ToDictionary(forecaster => forecaster, forecaster => new SharedForecaster(forecaster, Clock, horizon));
        Run[] runs =
        [
            .. entries.Select(entry => new Run(
                entry.Policy.Name,
                new(Scenario, entry.Policy with { Forecaster = shared[entry.Policy.Forecaster] }),
                shared[entry.Policy.Forecaster],
                entry.Fleet
            )),
        ];
        foreach (var now in from.Until(until))
        {
            Cancellation.ThrowIfCancellationRequested();
            var past = Demand.Before(now);
            foreach (var run in runs)
            {
                // A shared forecast counts in full toward the time of each policy that uses it.
                run.Forecaster.Predict(past.Without(Scenario), horizon);
                var started = Clock?.GetTimestamp() ?? 0;
                var plan = run.Dispatcher.Decide(past, run.Fleet);
                run.Time += run.Forecaster.Took + (Clock?.GetElapsedTime(started) ?? default);

                OnPlan?.Invoke(run.Name, plan);
                run.Orders.Add(plan.Orders);
                run.Scores.Add(Score.Of(Scenario, Demand.Row(now), plan.Orders));
                run.Fleet = run.Fleet.After(plan.Orders);
            }
            Progress?.Report(new(Task, (now - from + 1.0) / (until - from)));
        }
        return [.. runs.Select(run => new PolicyResult(run.Name, [.. run.Orders], [.. run.Scores], run.Time / (until - from)))];
    }

    private FleetState StartingFleet()
    {
        var from = Span().From;
        var fleet = Fleet ?? FleetState.AtBusiestSites(Scenario.Checked(), Demand, Periods.Of(Scenario, Demand).Before(from));
        return fleet.Units.All(unit => unit.Pins.IsEmpty) ? fleet : fleet.WithPinsTimed(Scenario, new(Scenario), from);
    }
}

file sealed class Run(string name, Dispatcher dispatcher, SharedForecaster forecaster, FleetState fleet)
{
    public string Name => name;
    public Dispatcher Dispatcher => dispatcher;
    public SharedForecaster Forecaster => forecaster;
    public FleetState Fleet { get; set; } = fleet;
    public TimeSpan Time { get; set; }
    public List<ImmutableArray<Order>> Orders { get; } = [];
    public List<Score> Scores { get; } = [];
}
