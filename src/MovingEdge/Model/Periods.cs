namespace MovingEdge.Model;

/// <summary>Before <paramref name="TrainUntil"/> forecasters train; up to <paramref name="TestFrom"/> the learned policies do; the rest is scored.</summary>
internal readonly record struct Periods(Step TrainUntil, Step TestFrom)
{
    public static Periods Of(Scenario scenario, DemandHistory demand)
    {
        Step? At(Instant? instant) => instant is { } time ? scenario.Timeline.FirstStepFrom(time) : null;
        var (train, test) = (At(scenario.TrainUntil), At(scenario.TestFrom));
        var testFrom = test ?? (train is { } until ? until + (until - demand.Start) : demand.Start + (demand.Length / 2));
        return new(train ?? demand.Start + ((testFrom - demand.Start) / 2), testFrom);
    }

    /// <summary>Cut short so that nothing learns from <paramref name="firstDecision"/> or later.</summary>
    public Periods Before(Step firstDecision) => new(Step.Min(TrainUntil, firstDecision), Step.Min(TestFrom, firstDecision));
}
