namespace MovingEdge.Data.Demand;

/// <summary>Places local times from the hour that comes twice when the clocks go back. Only the order of the file's rows can tell the two apart.</summary>
internal sealed class RepeatedHour
{
    private readonly List<(int Site, Sample Early, long Late)> pending = [];
    private int forward,
        backward;

    /// <summary>Notes which way time runs from one row to the next.</summary>
    public void Saw(long[] before, long[] now)
    {
        if (before is [var earlier] && now is [var later])
            (forward, backward) = (forward + (later > earlier ? 1 : 0), backward + (later < earlier ? 1 : 0));
    }

    public void Add(int site, Sample early, long late) => pending.Add((site, early, late));

    public void Resolve(SampleSet samples, Findings findings)
    {
        if (backward > forward)
            pending.Reverse();
        var isOrdered = 4 * Math.Min(forward, backward) <= Math.Max(forward, backward);
        foreach (var night in pending.GroupBy(entry => (entry.Site, Day: (entry.Early.Time + 43_200_000) / 86_400_000 / 100)))
        {
            // Once the clock has gone back, a time that appears only once belongs to the second pass.
            var turn = night.Zip(night.Skip(1)).TakeWhile(pair => pair.Second.Early.Time >= pair.First.Early.Time).Count();
            foreach (var same in night.Index().GroupBy(entry => entry.Item.Early.Time))
            {
                var (index, (site, first, late)) = same.First();
                var values = same.Select(entry => entry.Item.Early).DistinctBy(sample => sample.Value).ToList();
                if (values.Count > 2 || (values.Count == 2 && !isOrdered))
                {
                    findings.Problem(
                        $"{samples.Place(values[^1])}: this local time happens twice as the clocks go back, and the order of the rows does not show which is which. "
                            + "Export times with their offsets, or in UTC with input.time_zone = \"UTC\"."
                    );
                }
                var isTwice = same.Count() > 1;
                if (isTwice || index <= turn)
                    samples.Add(site, first);
                if (isTwice || index > turn)
                    samples.Add(site, values[^1] with { Time = late });
            }
        }
        findings.Note("Placed the hour that the clock change repeats by the order of the rows.", Math.Min(1, pending.Count));
    }
}
