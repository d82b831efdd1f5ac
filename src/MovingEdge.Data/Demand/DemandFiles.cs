namespace MovingEdge.Data.Demand;

/// <summary>Demand on its timeline, with the sites that the files named at all.</summary>
internal sealed record LoadedDemand(Timeline Timeline, DemandHistory History, bool[] Mentioned)
{
    public int SamplesPerStep { get; init; } = 1;
}

/// <summary>Reads demand from files and brings it to equal steps. A gap stays a gap.</summary>
internal static class DemandFiles
{
    /// <param name="patterns">Paths, or patterns with *.</param>
    /// <param name="ids">The sites, in order.</param>
    /// <param name="step">The step, or null for the samples' own interval.</param>
    /// <param name="zone">The scenario's zone.</param>
    /// <param name="settings">What decides ambiguities.</param>
    /// <param name="findings">Takes problems and notes.</param>
    public static LoadedDemand Read(
        IEnumerable<string> patterns,
        IReadOnlyList<string> ids,
        Duration? step,
        DateTimeZone zone,
        InputSettings settings,
        Findings findings
    )
    {
        var (samples, lookup) = (new SampleSet(ids.Count), new SiteLookup(ids, findings));
        string[] files = [.. patterns.SelectMany(InputFile.Matching).Distinct()];
        foreach (var file in files)
            DemandTable.Read(file, lookup, settings, findings, samples);
        findings.ThrowIfAny();
        if (samples.IsEmpty)
            throw new BadInputException($"{Wording.List(files)}: there is no demand under the header. Add rows, or name another file.");

        var cadence = Cadence.Of(samples, ids.Count, zone);
        var length =
            step
            ?? (
                cadence.Interval > 0
                    ? Duration.Max(Limits.ShortestStep, Duration.FromMilliseconds(cadence.Interval))
                    : throw new BadInputException(
                        $"{files[0]}: no site has two samples, so the step cannot be told. Add rows, or set step."
                    )
            );
        var (timeline, steps) = Span(samples, cadence, length, zone, ids.Count);
        if (cadence.Closest > 1.5 * length.TotalMilliseconds && cadence.Closest == cadence.Interval)
        {
            var interval = Wording.Span(Duration.FromMilliseconds(cadence.Interval));
            findings.Problem(
                $"{files[0]}: the samples are {interval} apart and the step is {Wording.Span(length)}, so most steps would be gaps. Set step = \"{interval}\"."
            );
        }

        double[][] rows = [.. Enumerable.Range(0, steps).Select(_ => DemandHistory.Gap(ids.Count))];
        var binning = new Binning(samples, cadence, timeline, settings.Aggregate, findings);
        for (var site = 0; site < ids.Count; site++)
            binning.Fill(site, ids[site], rows);
        binning.Report();
        findings.ThrowIfAny();
        return new(timeline, new(new(0), ids.Count, rows), [.. ids.Select((_, site) => samples.Mentions(site))])
        {
            SamplesPerStep = cadence.SamplesIn((long)length.TotalMilliseconds),
        };
    }

    private static (Timeline, int) Span(SampleSet samples, Cadence cadence, Duration step, DateTimeZone zone, int sites)
    {
        // Finer samples that are off the clock still fall into steps that are on it.
        var anchor = Instant.FromUnixTimeMilliseconds(cadence.Anchor);
        if (cadence.Interval < step.TotalMilliseconds)
            anchor = anchor.InZone(zone).Date.AtStartOfDayInZone(zone).ToInstant();
        var (grid, first, last) = (new Timeline(anchor, step, zone), At(samples.First), At(samples.Last));
        Instant At(Sample sample) => Instant.FromUnixTimeMilliseconds(cadence.Snap(sample.Time));

        var steps = grid.StepAt(last) - grid.StepAt(first) + 1;
        return last - first <= Limits.History && (long)steps * sites <= Limits.HistoryValues
            ? (grid with { Origin = grid.StartOf(grid.StepAt(first)) }, steps)
            : throw new BadInputException(
                $"The demand runs from {grid.Iso(first)} ({samples.Place(samples.First)}) to {grid.Iso(last)} ({samples.Place(samples.Last)}): {Wording.Count(steps, "step")} at {Wording.Count(sites, "site")}. "
                    + $"The limits are ten years, and {Wording.Number(Limits.HistoryValues)} sites × steps. Correct a stray time, or use a shorter history."
            );
    }

    private sealed class Binning(SampleSet samples, Cadence cadence, Timeline timeline, Aggregate aggregate, Findings findings)
    {
        private readonly long origin = timeline.Origin.ToUnixTimeMilliseconds(),
            length = (long)timeline.StepLength.TotalMilliseconds;
        private Sample[] buffer = [];
        private int repeats,
            merged,
            snapped,
            incomplete;

        public void Fill(int site, string id, double[][] rows)
        {
            var own = samples.Sorted(site, ref buffer);
            var (step, count, sum, max) = (-1, 0, 0.0, 0.0);
            for (var i = 0; i < own.Length; i++)
            {
                // Two samples of one beat may be averaged, but adding them would count its demand twice.
                var time = cadence.Snap(own[i].Time);
                if (i > 0 && (aggregate == Aggregate.Sum ? time == cadence.Snap(own[i - 1].Time) : own[i].Time == own[i - 1].Time))
                {
                    Repeat(id, own[i - 1], own[i]);
                    continue;
                }
                snapped += time == own[i].Time ? 0 : 1;
                if ((int)((time - origin) / length) is var at && at != step)
                {
                    if (count > 0)
                        rows[step][site] = Combine(count, sum, max);
                    (step, count, sum, max) = (at, 0, 0, 0);
                }
                (count, sum, max) = (count + 1, sum + own[i].Value, double.MaxNative(max, own[i].Value));
            }
            if (count > 0)
                rows[step][site] = Combine(count, sum, max);
            NoteGlitch(id, own);
        }

        public void Report()
        {
            findings.Note("Dropped a value that repeated another.", repeats);
            findings.Note("Snapped a jittered time to its beat.", snapped);
            findings.Note(
                $"Took the {aggregate.ToString().ToLowerInvariant()} of several samples in a step. input.aggregate chooses mean, sum or max.",
                Math.Min(1, merged)
            );
            findings.Note("Left a step as a gap because some of the samples to sum were missing.", incomplete);
        }

        private double Combine(int count, double sum, double max)
        {
            merged += count > 1 ? 1 : 0;
            var isShort = aggregate == Aggregate.Sum && count < cadence.SamplesIn(length);
            incomplete += isShort ? 1 : 0;
            return isShort
                ? double.NaN
                : aggregate switch
                {
                    Aggregate.Sum => sum,
                    Aggregate.Max => max,
                    _ => sum / count,
                };
        }

        private void NoteGlitch(string id, ReadOnlySpan<Sample> own)
        {
            var (highest, second) = (default(Sample), 0.0);
            foreach (var sample in own)
                (highest, second) =
                    sample.Value > highest.Value ? (sample, highest.Value) : (highest, double.MaxNative(second, sample.Value));
            if (own.Length >= 100 && second > 0 && highest.Value > 100 * second)
                findings.Note(
                    $"{samples.Place(highest)}: site '{id}' has {highest.Value}, over 100 times any other of its values. If that is a glitch, empty the cell."
                );
        }

        private void Repeat(string id, Sample first, Sample second)
        {
            repeats++;
            if (Math.Abs(first.Value - second.Value) > 1e-9 * first.Value)
            {
                findings.Problem(
                    $"{samples.Place(second)}: site '{id}' has {second.Value} at {timeline.Iso(Instant.FromUnixTimeMilliseconds(second.Time))}, but {first.Value} in {samples.Place(first)}. "
                        + "The rows disagree: remove one, or export only one metric. If they are local times around a clock change, set input.time_zone."
                );
            }
        }
    }
}
