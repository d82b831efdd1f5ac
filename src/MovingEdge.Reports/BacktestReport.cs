using static MovingEdge.Model.Wording;

namespace MovingEdge.Reports;

/// <summary>Watches one policy's forecasts during a backtest, and then makes the page.</summary>
internal sealed class BacktestReport
{
    // Sites × steps that get a chart of their own, and sites that get a bar.
    private const int MostCharted = 100_000,
        MostBars = 40;

    private readonly Scenario scenario;
    private readonly Step from;
    private readonly int lead;
    private readonly ForecastScore score;
    private readonly Dictionary<int, double[][]> bands;

    public BacktestReport(Backtest backtest)
    {
        (scenario, (from, var until)) = (backtest.Scenario, backtest.Span());
        var (period, horizon) = (backtest.Demand.Before(until).From(from), scenario.HorizonSteps());
        (lead, score) = (Math.Min(horizon, scenario.Timeline.StepsIn(Duration.FromMinutes(30))) - 1, new(scenario, period, horizon));
        bands = scenario
            .Sites.WithDemand.OrderByDescending(site => period.Observed(site).Sum(demand => scenario.Sites[site].Excess(demand, 0)))
            .Take(Math.Max(1, MostCharted / period.Length))
            .ToDictionary(site => site, _ => Enumerable.Range(0, 3).Select(_ => DemandHistory.Gap(period.Length + lead)).ToArray());
    }

    public void Watch(Plan plan)
    {
        score.Add(plan.Step, plan.Problem.Forecast);
        foreach (var (site, band) in bands)
        {
            var (demand, at) = (plan.Problem.Forecast[site, lead], plan.Step - from + lead);
            (band[0][at], band[1][at], band[2][at]) = (demand.Quantile(0.05), demand.Quantile(0.5), demand.Quantile(0.95));
        }
    }

    public Page Page(BacktestSummary summary, string title)
    {
        var (result, policy, sites) = (summary.Result, summary.Lead, scenario.Sites);
        var (period, shown) = (result.Period, Math.Min(result.Period.Length, 4 * scenario.Timeline.StepsPerDay));
        string[] times = [.. period.Start.Until(period.End + 1).Select(scenario.Timeline.Local)];
        UnitTrack[] tracks =
        [
            .. policy
                .Orders[0]
                .Select(
                    (first, unit) =>
                        UnitTrack.Of(
                            first.Unit,
                            sites.IndexOf(summary.Parked.Orders[0][unit].Site),
                            policy.Orders.Select(orders => (orders[unit].Mode, sites.IndexOf(orders[unit].Site), orders[unit].Departs))
                        )
                ),
        ];
        var availability = Availability.Of(scenario, period, policy);
        return new(
            title,
            summary.Context,
            summary.Answer,
            [
                new(
                    "Saved against parking",
                    Number((policy.Profit - summary.Parked.Profit) * summary.StepsPerDay),
                    $"a day, by the policy {policy.Name}"
                ),
                new("Of the attainable saving", summary.Attained is { } share ? Percent(share) : "–", "against perfect foresight"),
                new(
                    "Overloaded site-steps",
                    Number(policy.Total.Violations),
                    $"{Number(summary.Parked.Total.Violations)} parked, {Number(summary.NoFleet.Total.Violations)} with no fleet"
                ),
                new(
                    "Sites within the SLA",
                    $"{availability.Count(site => site.Meets(scenario.Sla))} of {availability.Length}",
                    $"for {Number(policy.Total.Moves * summary.StepsPerDay / period.Length)} moves a day"
                ),
            ],
            [
                new("The policies side by side", $"Money is per step. {summary.BoundNote}", summary.Table),
                new(
                    "The fleet in motion",
                    "Each site's load against its own capacity, and the units among them. Drag the slider, or press play.",
                    Chart: MapChart.Of(sites, times[..^1], (step, site) => period[period.Start + step, site], tracks, startsAtPeak: true)
                ),
                new(
                    "Demand, forecast and capacity",
                    $"The forecast is the one made {Span(scenario.Timeline.StepLength * (lead + 1))} ahead. The most overloaded sites come first"
                        + (bands.Count < availability.Length ? $", and only {bands.Count} are charted." : "."),
                    Chart: SitesChart(result, policy, times[..^1], shown)
                ),
                new(
                    "What each unit did",
                    "Drag across the chart to zoom in, and double-click for the whole period.",
                    Chart: new TimelineChart(times, shown, [.. sites.Select(site => site.Id)], tracks)
                ),
                new(
                    "Availability against the SLA",
                    $"The share of steps without overload{(availability.Length > MostBars ? $", at the {MostBars} worst sites" : "")}.",
                    Chart: AvailabilityChart(summary, availability),
                    IsHalf: true
                ),
                new(
                    "Calibration",
                    $"Honest forecasts follow the diagonal. The {Percent(1 - scenario.Sla.Epsilon)} bound was exceeded {Percent(score.Total.Exceedance, 1)} of the time.",
                    Chart: CalibrationChart(),
                    IsHalf: true
                ),
            ]
        );
    }

    private SitesChart SitesChart(BacktestResult result, PolicyResult policy, string[] times, int shown) =>
        new(
            times,
            shown,
            "90% forecast band",
            [
                .. bands.Select(entry =>
                {
                    var (site, period) = (scenario.Sites[entry.Key], result.Period);
                    double?[] Band(int edge) => SiteCourse.Rounded(entry.Value[edge].Take(period.Length));
                    return new SiteCourse(
                        site.Id,
                        SiteCourse.Rounded(period.Start.Until(period.End).Select(step => period[step, entry.Key])),
                        Band(0),
                        Band(1),
                        Band(2),
                        SiteCourse.Rounded(
                            policy.Orders.Select(orders =>
                                site.Capacity(orders.Count(order => order.Mode == Mode.Operational && order.Site == site.Id))
                            )
                        ),
                        site.Capacity(0)
                    );
                }),
            ]
        );

    private XyChart AvailabilityChart(BacktestSummary summary, Availability[] availability)
    {
        var sites = availability
            .Zip(Availability.Of(scenario, summary.Result.Period, summary.Parked))
            .OrderBy(site => site.First.Share)
            .Take(MostBars)
            .ToList();
        string[] ids = [.. sites.Select(site => site.First.Site)];
        return new(
            "Site",
            "Availability",
            [
                new(summary.Lead.Name, ids, sites.Select(site => (double?)site.First.Share), "dots"),
                new("parked", ids, sites.Select(site => (double?)site.Second.Share), "dots"),
                new("SLA", ids, ids.Select(_ => (double?)(1 - scenario.Sla.Epsilon)), "dash"),
            ]
        )
        {
            XType = "category",
            YFormat = ".1~%",
        };
    }

    private XyChart CalibrationChart() =>
        new(
            "Forecast quantile (%)",
            "Demand at or below it",
            [
                new("observed", ForecastScore.Levels.Select(level => (object)(100 * level)), score.Coverage.Cast<double?>()),
                new("ideal", [0, 100], [0, 1], "dash"),
            ]
        )
        {
            YFormat = ".0%",
        };
}
