using static MovingEdge.Model.Wording;

namespace MovingEdge.Reports;

/// <summary>A backtest's figures, for a terminal, for JSON and for the page.</summary>
/// <param name="Result">It holds the two baselines, whether or not they were asked for.</param>
/// <param name="Shown">The policies that were asked for.</param>
/// <param name="Lead">The one that the answer is about.</param>
internal sealed record BacktestSummary(BacktestResult Result, IReadOnlyList<PolicyResult> Shown, PolicyResult Lead)
{
    public PolicyResult Parked => Result.Find(PolicyCatalog.Parked)!;

    public PolicyResult NoFleet => Result.Find(PolicyCatalog.NoFleet)!;

    public double StepsPerDay => Duration.FromDays(1) / Timeline.StepLength;

    /// <summary>The lead policy's saving over parking, as a share of what perfect foresight would have saved.</summary>
    public double? Attained =>
        Result.Regret(Parked) > 1e-9 * Math.Abs(Parked.Profit) ? (Lead.Profit - Parked.Profit) / Result.Regret(Parked) : null;

    public string Context =>
        $"{Count(Result.Scenario.Sites.WithDemand.Count(), "site")} and {Count(Parked.Orders[0].Length, "unit")}, from {Timeline.Local(Result.Period.Start)} to {Timeline.Local(Result.Period.End)} "
        + $"({Timeline.Zone.Id}): {Count(Result.Period.Length, "step")} of {Span(Timeline.StepLength)}.";

    public string Answer
    {
        get
        {
            string Against(PolicyResult baseline, string words) =>
                Result.Compare(Lead, baseline) is var saving && saving.Mean < 0
                    ? $"loses {Number(-saving.Mean * StepsPerDay)} a day against {words}{Interval(new(-saving.Mean, -saving.High, -saving.Low))}"
                    : $"saves {Number(saving.Mean * StepsPerDay)} a day against {words}{Interval(saving)}";
            return Lead == NoFleet ? $"Without a fleet, overload and latency cost {Number(-Lead.Profit * StepsPerDay)} a day."
                : Lead == Parked ? $"Parking the fleet {Against(NoFleet, "having none")}."
                : $"{(Lead.Total.Moves > 0 ? "Moving the fleet" : "With no move at all, resting the fleet when it is not needed")} {Against(Parked, "parking it")} and {Against(NoFleet, "having none")}"
                    + (
                        Attained > 0
                            ? $": {(Result.IsBoundTight ? "" : "at least ")}{Percent(Attained.Value)} of what perfect foresight would save over parking."
                            : "."
                    );
        }
    }

    public string BoundNote =>
        $"The hindsight bound is {Money(Result.HindsightBound)} a step: no dispatch could have earned more, and regret is the distance to it."
        + (
            Result.IsBoundTight
                ? ""
                : " This problem is too large or too constrained for the exact bound, so this one is looser, and regret is overstated."
        )
        + (Result.Missing > 0 ? $" {Count(Result.Missing, "site-step")} without data are left out." : "");

    public TextTable Table =>
        new(
            ["Policy", "Profit", "Saves vs parked", "95% interval", "Saves vs no fleet", "Regret", "Violations", "Moves", "Decision ms"],
            [
                .. Shown.Select(policy =>
                    new[]
                    {
                        policy.Name,
                        Money(policy.Profit),
                        Money(policy.Profit - Parked.Profit),
                        Result.Compare(policy, Parked) is (_, { } low, { } high) && policy != Parked
                            ? $"{Number(low)} to {Number(high)}"
                            : "",
                        Money(policy.Profit - NoFleet.Profit),
                        Money(Result.Regret(policy)),
                        Number(policy.Total.Violations),
                        Number(policy.Total.Moves),
                        Money(policy.DecisionTime.TotalMilliseconds),
                    }
                ),
            ]
        )
        {
            Highlight = Shown.ToList().IndexOf(Lead),
        };

    private Timeline Timeline => Result.Scenario.Timeline;

    public object Json() =>
        new
        {
            From = Timeline.Iso(Result.Period.Start),
            To = Timeline.Iso(Result.Period.End),
            Steps = Result.Period.Length,
            Result.Missing,
            Result.HindsightBound,
            HindsightBoundIsTight = Result.IsBoundTight,
            Policies = Shown.Select(policy => new
            {
                policy.Name,
                policy.Profit,
                Utility = policy.Total.Utility / Result.Period.Length,
                Penalty = policy.Total.Penalty / Result.Period.Length,
                Cost = policy.Total.Cost / Result.Period.Length,
                policy.Total.Violations,
                policy.Total.Excess,
                policy.Total.Moves,
                Regret = Result.Regret(policy),
                DecisionMs = policy.DecisionTime.TotalMilliseconds,
                SavingVsParked = Result.Compare(policy, Parked),
                SavingVsNoFleet = Result.Compare(policy, NoFleet),
            }),
            Differences = Shown
                .SelectMany((policy, i) => Shown.Skip(i + 1).Select(other => (policy, other, Saving: Result.Compare(policy, other))))
                .Select(pair => new
                {
                    Policy = pair.policy.Name,
                    Against = pair.other.Name,
                    pair.Saving.Mean,
                    pair.Saving.Low,
                    pair.Saving.High,
                }),
        };

    private string Interval(Difference saving) =>
        saving is (_, { } low, { } high) ? $" (95% interval {Number(low * StepsPerDay)} to {Number(high * StepsPerDay)})" : "";
}
