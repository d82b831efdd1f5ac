namespace MovingEdge.Reports;

internal sealed record RiskJson(string Site, string Time, double Chance, bool AtRisk)
{
    public static RiskJson Of(SiteRisk risk, Timeline timeline) => new(risk.Site, timeline.Iso(risk.Step), risk.Chance, risk.BreaksSla);
}

internal sealed record MoveJson(string From, string To, string Departs, string Arrives);

/// <summary>An order with its reason and the unit's tentative route.</summary>
internal sealed record OrderJson(
    string Unit,
    string Mode,
    string Site,
    string Reason,
    bool Departs,
    string? Arrives,
    RiskJson? Meets,
    string? Alternative,
    double? Gain,
    MoveJson[] Route
)
{
    /// <summary>In the service, what has become of a move: proposed, accepted or applied.</summary>
    [System.Text.Json.Serialization.JsonIgnore(Condition = System.Text.Json.Serialization.JsonIgnoreCondition.WhenWritingNull)]
    public string? Status { get; init; }

    public static OrderJson[] Of(Plan plan)
    {
        var (timeline, sites) = (plan.Problem.Scenario.Timeline, plan.Problem.Scenario.Sites);
        return
        [
            .. plan
                .Orders.Zip(plan.Reasons, plan.Routes)
                .Select(unit => new OrderJson(
                    unit.First.Unit,
                    unit.First.ModeName,
                    unit.First.Site,
                    unit.Second.Text,
                    unit.First.Departs,
                    unit.First.Arrives is { } arrives ? timeline.Iso(arrives) : null,
                    unit.Second.Meets is { } risk ? RiskJson.Of(risk, timeline) : null,
                    unit.Second.Alternative,
                    unit.Second.Gain,
                    [
                        .. unit.Third.Moves.Select(move => new MoveJson(
                            sites[move.From].Id,
                            sites[move.To].Id,
                            timeline.Iso(plan.Step + move.Lead),
                            timeline.Iso(plan.Step + move.Arrival)
                        )),
                    ]
                )),
        ];
    }
}

internal sealed record PlanJson(string Time, string Policy, OrderJson[] Orders, double Gap, RiskJson[] Sites, IReadOnlyList<string> Notes)
{
    /// <summary>The answer to <c>--why</c>.</summary>
    [System.Text.Json.Serialization.JsonIgnore(Condition = System.Text.Json.Serialization.JsonIgnoreCondition.WhenWritingNull)]
    public WhatIf? Why { get; init; }

    public static PlanJson Of(Plan plan, string policy)
    {
        var timeline = plan.Problem.Scenario.Timeline;
        return new(
            timeline.Iso(plan.Step),
            policy,
            OrderJson.Of(plan),
            plan.Gap,
            [.. plan.Risks.Select(risk => RiskJson.Of(risk, timeline))],
            plan.Forecast.Notes
        );
    }
}
