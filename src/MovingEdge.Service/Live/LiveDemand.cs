using MovingEdge.Data.Tables;

namespace MovingEdge.Service.Live;

/// <summary>The last weeks of demand: the scenario's own, with the store's observations on top. Steps that new data touches are read again.</summary>
internal sealed class LiveDemand(Scenario scenario, DemandHistory initial, Store store, Aggregate aggregate, int samplesPerStep)
{
    private readonly Timeline timeline = scenario.Timeline;
    private readonly double[] gap = DemandHistory.Gap(scenario.Sites.Count);
    private readonly HashSet<Step> changed = [],
        unfinished = [];
    private readonly Lock gate = new();
    private (Step Start, double[][] Rows) window = (new(int.MinValue / 2), []);
    private long version;

    /// <summary>It grows whenever observations arrive.</summary>
    public long Version => Interlocked.Read(ref version);

    public void Add(IReadOnlyList<Observation> observations)
    {
        store.Add(observations);
        Step[] steps = [.. observations.Select(observation => observation.Time).Distinct().Select(StepAt)];
        lock (gate)
            changed.UnionWith(steps);
        Interlocked.Increment(ref version);
    }

    /// <summary>What is known of the steps before <paramref name="now"/>, from the first that has data. One thread calls it at a time.</summary>
    public DemandHistory Before(Step now)
    {
        HashSet<Step> stale;
        lock (gate)
        {
            stale = [.. changed];
            changed.Clear();
        }

        var start = now - ((Forecasting.Calibrated.FitWindow.Days + 2) * timeline.StepsPerDay);
        var (before, kept) = window;
        window = (start, []);
        var rows = new double[now - start][];
        for (var i = 0; i < rows.Length; i++)
            rows[i] =
                start + i - before is var at && at >= 0 && at < kept.Length && (stale.Count == 0 || !stale.Contains(start + i))
                    ? kept[at]
                    : Load(start + i);
        window = (start, rows);
        unfinished.RemoveWhere(step => step < now - 1);

        var first = Array.FindIndex(rows, row => row != gap) is >= 0 and var found ? found : rows.Length;
        return new(start + first, gap.Length, rows.AsMemory(first));
    }

    /// <summary>Whether every site has sent all of the newest step of the last <see cref="Before"/>.</summary>
    public bool HasAllOfNewest(DemandHistory past) =>
        !unfinished.Contains(past.End - 1) && scenario.Sites.WithDemand.All(site => past[past.End - 1, site] >= 0);

    private Step StepAt(long milliseconds) => timeline.StepAt(Instant.FromUnixTimeMilliseconds(milliseconds));

    private double[] Load(Step step)
    {
        var (row, counts) = (step >= initial.Start && step < initial.End ? initial.Row(step).ToArray() : null, (int[]?)null);
        store.Observations(
            timeline.StartOf(step).ToUnixTimeMilliseconds(),
            "",
            timeline.StartOf(step + 1).ToUnixTimeMilliseconds(),
            int.MaxValue,
            observation =>
            {
                if (scenario.Sites.IndexOf(observation.Site) is not (>= 0 and var site))
                    return;
                (row, counts) = (row ?? [.. gap], counts ?? new int[gap.Length]);
                row[site] =
                    ++counts[site] == 1
                        ? observation.Demand
                        : aggregate switch
                        {
                            Aggregate.Sum => row[site] + observation.Demand,
                            Aggregate.Max => Math.Max(row[site], observation.Demand),
                            _ => row[site] + ((observation.Demand - row[site]) / counts[site]),
                        };
            }
        );
        // Part of a step does not replace the whole of it from the files, and part of a sum is a gap.
        unfinished.Remove(step);
        for (var site = 0; site < counts?.Length; site++)
        {
            if (counts[site] == 0 || counts[site] >= samplesPerStep)
                continue;
            row![site] = initial[step, site] >= 0 || aggregate == Aggregate.Sum ? initial[step, site] : row[site];
            unfinished.Add(step);
        }
        return row is not null && row.AsSpan().ContainsAnyExcept(double.NaN) ? row : gap;
    }
}
