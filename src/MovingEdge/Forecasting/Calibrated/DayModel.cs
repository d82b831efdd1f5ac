using System.Numerics.Tensors;

namespace MovingEdge.Forecasting.Calibrated;

/// <summary>The regressions for one local day: pooled over sites, then corrected for each.</summary>
internal sealed class DayModel
{
    // Enough sites to learn what they have in common. It bounds the memory of a fit.
    private const int MostPooledSites = 64;

    private readonly SiteSeries?[] series;
    private readonly LeadModel[]?[] leads;
    private readonly SiteSeries[] pooledSites;
    private readonly RegionDeviation[] region;
    private int count;

    public DayModel(FitWindow window, DemandHistory known)
    {
        (Window, count) = (window, window.Known);
        (series, leads) = (new SiteSeries?[known.SiteCount], new LeadModel[]?[known.SiteCount]);
        int[] sites = [.. window.Scenario.Sites.WithDemand];
        int[] chosen = [.. sites.Where((_, i) => i % (1 + ((sites.Length - 1) / MostPooledSites)) == 0)];
        Parallel.ForEach(chosen, site => series[site] = SiteSeries.Of(known, site, window));
        int[] fitted = [.. chosen.Where(site => series[site] is not null)];
        pooledSites = [.. fitted.Select(site => series[site]!)];

        region = new RegionDeviation[window.Slot.Length];
        for (var position = 0; position < count; position++)
            region[position] = RegionAt(position);

        foreach (var site in fitted)
            leads[site] = new LeadModel[window.Knots.Length];
        var pooled = new PooledLead[window.Knots.Length];
        Parallel.For(
            0,
            pooled.Length,
            knot =>
            {
                LeadSample[] samples = [.. pooledSites.Select(site => new LeadSample(site, region, window, window.Knots[knot]))];
                pooled[knot] = LeadModel.Pool(samples, window, window.Knots[knot]);
                foreach (var (site, sample) in fitted.Zip(samples))
                {
                    using (sample)
                        leads[site]![knot] = new(sample, pooled[knot], window);
                }
            }
        );
        Parallel.ForEach(sites.Except(chosen), site => Fit(site, SiteSeries.Of(known, site, window), pooled));
        foreach (var site in pooledSites)
            site.Forget(count - window.Knots[^1]);
    }

    public FitWindow Window { get; }

    public int StepsSinceData(int site) => series[site]!.StepsSinceData;

    /// <summary>Takes in the steps that are new since the last call, and learns from the errors that they reveal.</summary>
    public void CatchUp(DemandHistory past)
    {
        var from = count;
        for (; Window.Start + count < past.End; count++)
        {
            for (var site = 0; site < series.Length; site++)
                series[site]?.Observe(past[Window.Start + count, site]);
            region[count] = RegionAt(count);
        }
        ForEachSite(
            (site, models, _) =>
            {
                Span<float> row = stackalloc float[SiteSeries.Features];
                for (var target = from; target < count; target++)
                {
                    for (var knot = 0; knot < models.Length && !float.IsNaN(site.Outcome(target)); knot++)
                    {
                        var origin = Math.Max(0, target - Window.Knots[knot]);
                        var noise = site.Row(origin, target, region[origin], row);
                        models[knot].Adapt((site.Outcome(target) - TensorPrimitives.Dot(row, models[knot].Weights)) / noise);
                    }
                }
            }
        );
    }

    /// <summary>Distributions by site and lead; null for a site without a regression.</summary>
    public Distribution[]?[] Predict()
    {
        var bySite = new Distribution[]?[series.Length];
        ForEachSite(
            (site, models, index) => bySite[index] = [.. Enumerable.Range(1, Window.Horizon).Select(ahead => Predict(site, models, ahead))]
        );
        return bySite;
    }

    private Distribution Predict(SiteSeries site, LeadModel[] models, int ahead)
    {
        var (origin, knots) = (count - 1, Window.Knots);
        var upper = Array.BinarySearch(knots, ahead) is var found && found >= 0 ? found : ~found;
        var lower = knots[upper] == ahead ? upper : upper - 1;
        var share = lower == upper ? 1 : (double)(ahead - knots[lower]) / (knots[upper] - knots[lower]);

        Span<float> row = stackalloc float[SiteSeries.Features];
        var noise = site.Row(origin, origin + ahead, region[origin], row);
        var values = new double[Window.Grid.Levels.Length];
        Array.Fill(
            values,
            double.Lerp(TensorPrimitives.Dot(row, models[lower].Weights), TensorPrimitives.Dot(row, models[upper].Weights), share)
        );
        models[lower].AddQuantiles((1 - share) * noise, values);
        models[upper].AddQuantiles(share * noise, values);
        site.ToDemand(origin + ahead, values);

        // Rounding must not let quantiles cross.
        for (var i = 1; i < values.Length; i++)
            values[i] = double.MaxNative(values[i], values[i - 1]);
        return new(values, Window.Grid);
    }

    private void Fit(int site, SiteSeries? own, PooledLead[] pooled)
    {
        if ((series[site] = own) is null)
            return;
        leads[site] =
        [
            .. Window.Knots.Select(
                (ahead, knot) =>
                {
                    using var sample = new LeadSample(own!, region, Window, ahead);
                    return new LeadModel(sample, pooled[knot], Window);
                }
            ),
        ];
        own!.Forget(count - Window.Knots[^1]);
    }

    private RegionDeviation RegionAt(int position)
    {
        float recent = 0,
            today = 0;
        foreach (var site in pooledSites)
        {
            // One site's collapse is not the region's.
            var deviation = site.DeviationAt(position);
            (recent, today) = (recent + Math.Clamp(deviation.Recent, -1, 1), today + Math.Clamp(deviation.Today, -1, 1));
        }
        return new(recent / Math.Max(1, pooledSites.Length), today / Math.Max(1, pooledSites.Length));
    }

    private void ForEachSite(Action<SiteSeries, LeadModel[], int> act) =>
        Parallel.For(
            0,
            series.Length,
            new() { MaxDegreeOfParallelism = series.Length < MostPooledSites ? 1 : -1 },
            site =>
            {
                if (series[site] is { } own)
                    act(own, leads[site]!, site);
            }
        );
}
