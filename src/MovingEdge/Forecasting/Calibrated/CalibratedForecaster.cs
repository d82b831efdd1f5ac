namespace MovingEdge.Forecasting.Calibrated;

/// <summary>
/// <c>calibrated</c>. It is fitted anew for each local day on the weeks before it, then follows that day step by step.
/// So a forecast is a function of the recent past alone: a restart, a backtest and <c>plan --at</c> all agree.
/// </summary>
internal sealed class CalibratedForecaster(Scenario scenario) : IForecaster
{
    private readonly LevelGrid grid = LevelGrid.Including(1 - scenario.Sla.Epsilon);
    private readonly Lock gate = new();
    private (DayModel Model, DemandHistory Seen)? cached;

    public Forecast Predict(DemandHistory past, int horizon)
    {
        lock (gate)
        {
            var timeline = scenario.Timeline;
            var midnight = timeline.FirstStepFrom(timeline.LocalAt(past.End).Date.AtStartOfDayInZone(timeline.Zone).ToInstant());
            past = past.From(midnight - (FitWindow.Days * timeline.StepsPerDay));
            var model =
                cached is var (kept, seen) && kept.Window.Midnight == midnight && kept.Window.Horizon == horizon && past.Continues(seen)
                    ? kept
                    : new DayModel(new FitWindow(scenario, past.Start, midnight, horizon, grid), past.Before(midnight));
            cached = null;
            model.CatchUp(past);
            cached = (model, past);
            return Complete(model, past, horizon);
        }
    }

    /// <summary>Fills in the sites that the regression could not take, and says which they are.</summary>
    private Forecast Complete(DayModel model, DemandHistory past, int horizon)
    {
        var (sites, timeline) = (scenario.Sites, scenario.Timeline);
        var bySite = model.Predict();
        List<int> simple = [],
            unknown = [],
            stale = [];
        foreach (var site in sites.WithDemand)
        {
            if (bySite[site] is null)
                ((bySite[site] = RecentLevel.Predict(past, site, horizon, timeline, grid)) is null ? unknown : simple).Add(site);
            else if (model.StepsSinceData(site) > timeline.StepsIn(Duration.FromHours(1)))
                stale.Add(site);
        }

        var typical = unknown.Count == 0 ? [] : TypicalLoad(bySite, horizon);
        foreach (var site in unknown)
            bySite[site] = [.. typical.Select(load => load.Transformed(sites[site].Capacity(0), 0))];

        (List<int> Sites, string Text)[] notes =
        [
            (simple, "Forecast from the recent level alone, for want of two days of varying demand"),
            (unknown, "No recent demand, so taken to be as loaded as the median site"),
            (stale, "No demand for over an hour, so forecast mostly from the usual profile"),
        ];
        return new([.. bySite.Select(leads => leads ?? [.. Enumerable.Repeat(Distribution.Zero, horizon)])])
        {
            Notes =
            [
                .. notes
                    .Where(note => note.Sites.Count > 0)
                    .Select(note => $"{note.Text}: {Wording.List(note.Sites.Select(site => sites[site].Id))}."),
            ],
        };
    }

    /// <summary>The forecast of the site with the median load, as a share of its capacity.</summary>
    private Distribution[] TypicalLoad(Distribution[]?[] bySite, int horizon)
    {
        var loads = scenario
            .Sites.Zip(bySite, (site, leads) => (Capacity: site.Capacity(0), Leads: leads))
            .Where(site => site.Leads is not null && site.Capacity > 0)
            .OrderBy(site => site.Leads![0].Mean / site.Capacity)
            .ToList();
        return loads.ElementAtOrDefault((loads.Count - 1) / 2) is (var capacity, { } median)
            ? [.. median.Select(demand => demand.Transformed(1 / capacity, 0))]
            : [.. Enumerable.Repeat(Distribution.Zero, horizon)];
    }
}
