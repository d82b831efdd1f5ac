using static MovingEdge.Model.Wording;

namespace MovingEdge.Reports;

/// <summary>A plan for people. The dashboard shows the same panels.</summary>
internal sealed class PlanReport(Plan plan, PlanJson json, DemandHistory past)
{
    private const int MostSitesCharted = 40,
        MostRisksListed = 50;

    private readonly Scenario scenario = plan.Problem.Scenario;

    public string Context =>
        $"Orders for {scenario.Timeline.Local(plan.Step)} ({scenario.Timeline.Zone.Id}) by the policy {json.Policy}, looking {Span(scenario.Timeline.StepLength * plan.Horizon)} ahead.";

    public string Answer =>
        (
            json.Orders.Where(order => order.Departs).ToList() switch
            {
                [] => "No unit needs to move now.",
                { Count: <= 3 } moves => $"Send {string.Join(" and ", moves.Select(order => $"unit {order.Unit} to {order.Site}"))}.",
                var moves => $"Move {moves.Count} of the {json.Orders.Length} units now.",
            }
        )
        + AtRisk.Count switch
        {
            0 => " No site stays at risk.",
            1 => $" {AtRisk[0].Site} stays at risk.",
            var count => $" {count} sites stay at risk.",
        };

    public string Proof =>
        json.Gap == 0 ? "No plan for this forecast gains more." : $"No plan for this forecast gains over {Percent(json.Gap, 2)} more.";

    public TextTable Risks =>
        new(
            ["Site", "Worst at", "Chance of overload"],
            [.. AtRisk.Take(MostRisksListed).Select(risk => new[] { risk.Site, Clock(risk.Time), Percent(risk.Chance) })],
            TextColumns: 2
        );

    private List<RiskJson> AtRisk => [.. json.Sites.Where(risk => risk.AtRisk)];

    public static TextTable Orders(IEnumerable<OrderJson> orders) =>
        new(
            ["Unit", "Order", "Site", "Then", "Why"],
            [
                .. orders.Select(order =>
                    new[]
                    {
                        order.Unit,
                        order.Mode switch
                        {
                            "operational" => "serve",
                            "idle" => "rest",
                            _ => !order.Departs ? "en route"
                            : order.Status is null ? "drive"
                            : $"drive ({order.Status})",
                        },
                        order.Site,
                        order.Route.Skip(order.Departs ? 1 : 0).Select(move => $"{Clock(move.Departs)} to {move.To}").ToList()
                            is { Count: > 0 } later
                            ? string.Join(", ", later)
                            : "stay",
                        order.Reason,
                    }
                ),
            ],
            TextColumns: 5
        )
        {
            HasProse = true,
        };

    public Page Page()
    {
        var (timeline, sites, length) = (scenario.Timeline, scenario.Sites, plan.Horizon);
        string[] times = [.. plan.Step.Until(plan.Step + length + 1).Select(timeline.Local)];
        UnitTrack[] tracks = [.. plan.Orders.Select((_, unit) => Track(unit))];
        return new(
            "Plan",
            Context,
            Answer,
            [
                new("Moves now", $"{plan.Orders.Count(order => order.Departs)}", $"of {Count(plan.Orders.Length, "unit")}"),
                new(
                    "Serving",
                    $"{plan.Orders.Count(order => order.Mode == Mode.Operational)}",
                    $"{plan.Orders.Count(order => order.Mode == Mode.Idle)} resting"
                ),
                new("Sites at risk", $"{AtRisk.Count}", $"overload more than {Percent(scenario.Sla.Epsilon, 1)} likely"),
                new("Proven gap", Percent(json.Gap, 2), "to the best plan for this forecast"),
            ],
            [
                new(
                    "Orders",
                    "Only this step is ordered. Later moves are tentative, and are planned again each step.",
                    Orders(json.Orders)
                ),
                new(
                    "Sites that stay at risk",
                    AtRisk.Count == 0 ? "None, if the plan is followed." : "Even if the plan is followed.",
                    AtRisk.Count == 0 ? null : Risks,
                    IsHalf: true
                ),
                new(
                    "Tentative routes",
                    "What each unit would do if the forecast held.",
                    Chart: new TimelineChart(times, length, [.. sites.Select(site => site.Id)], tracks),
                    IsHalf: true
                ),
                new(
                    "Map",
                    "Forecast load against each site's own capacity, and where the units will be.",
                    Chart: MapChart.Of(
                        sites,
                        times[..^1],
                        (lead, site) => plan.Problem.Forecast[site, lead].Mean,
                        tracks,
                        startsAtPeak: false
                    )
                ),
                new("Demand and forecast", "The sites most likely to overload without help come first.", Chart: SitesChart()),
            ]
        )
        {
            Warnings = json.Notes,
            Footer = "Gains are in the scenario's own unit of money, expected and discounted over the horizon.",
        };
    }

    private static string Clock(string iso) => iso[11..16];

    private UnitTrack Track(int index)
    {
        var (unit, route) = (plan.Problem.Units[index], plan.Routes[index]);
        var parked = route.Stays(unit, plan.Horizon).ToDictionary(stay => stay.Lead, stay => stay.Site);
        return UnitTrack.Of(
            unit.Name,
            unit.Site,
            Enumerable
                .Range(0, plan.Horizon)
                .Select(lead =>
                    parked.TryGetValue(lead, out var site)
                        ? (
                            lead == 0 ? plan.Orders[index].Mode
                            : !unit.IsOutOfService(lead) && plan.Serving(site, lead) > 0 ? Mode.Operational
                            : Mode.Idle,
                            site,
                            false
                        )
                    : route.Moves.LastOrDefault(move => move.Lead <= lead) is { Steps: > 0 } move
                        ? (Mode.Transit, move.To, move.Lead == lead)
                    : (Mode.Transit, unit.Site, false)
                )
        );
    }

    private SitesChart SitesChart()
    {
        Step[] steps = [.. (plan.Step - Math.Max(3 * plan.Horizon, scenario.Timeline.StepsPerDay / 4)).Until(plan.Step + plan.Horizon)];
        double?[] Ahead(Func<int, double> figure) =>
            SiteCourse.Rounded(steps.Select(step => step < plan.Step ? double.NaN : figure(step - plan.Step)));
        var forecast = plan.Problem.Forecast;
        var chosen = scenario
            .Sites.WithDemand.OrderByDescending(site => Enumerable.Range(0, plan.Horizon).Sum(lead => plan.ChanceOfOverload(site, lead, 0)))
            .Take(MostSitesCharted);
        return new(
            [.. steps.Select(scenario.Timeline.Local)],
            steps.Length,
            "90% forecast band",
            [
                .. chosen.Select(site => new SiteCourse(
                    scenario.Sites[site].Id,
                    SiteCourse.Rounded(steps.Select(step => past[step, site])),
                    Ahead(lead => forecast[site, lead].Quantile(0.05)),
                    Ahead(lead => forecast[site, lead].Quantile(0.5)),
                    Ahead(lead => forecast[site, lead].Quantile(0.95)),
                    Ahead(lead => scenario.Sites[site].Capacity(plan.Serving(site, lead))),
                    scenario.Sites[site].Capacity(0)
                )),
            ]
        );
    }
}
