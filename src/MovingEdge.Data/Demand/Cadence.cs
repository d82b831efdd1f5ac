namespace MovingEdge.Data.Demand;

/// <summary>The rhythm of the samples, in milliseconds.</summary>
/// <param name="Interval">The usual time between one site's samples, or 0 if no site has two.</param>
/// <param name="Closest">The least such time.</param>
/// <param name="Anchor">An instant at which steps start: local midnight, unless every sample is off the clock by the same amount.</param>
/// <param name="IsRegular">Whether nearly all samples lie within a fifth of an interval of their beat, and so are snapped to it.</param>
internal readonly record struct Cadence(long Interval, long Closest, long Anchor, bool IsRegular)
{
    private const int MostSitesAsked = 64;

    private static readonly long[] RoundSeconds =
    [
        1,
        2,
        5,
        10,
        15,
        20,
        30,
        60,
        120,
        180,
        240,
        300,
        360,
        600,
        720,
        900,
        1200,
        1800,
        3600,
        7200,
        10_800,
        14_400,
        21_600,
        43_200,
        86_400,
    ];

    public static Cadence Of(SampleSet samples, int sites, DateTimeZone zone)
    {
        List<long> times = [],
            gaps = [];
        Sample[] buffer = [];
        for (var site = 0; site < sites && (site < MostSitesAsked || gaps.Count == 0) && times.Count < 500_000; site++)
        {
            var own = samples.Sorted(site, ref buffer);
            for (var i = 0; i < own.Length; i++)
            {
                times.Add(own[i].Time);
                if (i > 0 && own[i].Time > own[i - 1].Time)
                    gaps.Add(own[i].Time - own[i - 1].Time);
            }
        }

        var midnight = Instant
            .FromUnixTimeMilliseconds(samples.First.Time)
            .InZone(zone)
            .Date.AtStartOfDayInZone(zone)
            .ToInstant()
            .ToUnixTimeMilliseconds();
        if (gaps.Count == 0)
            return new(0, 0, midnight, false);
        gaps.Sort();

        // Gaps in the data lengthen some intervals, so the usual one lies below the median.
        var usual = gaps[(int)(0.4 * (gaps.Count - 1))];
        var round = 1000 * RoundSeconds.MinBy(seconds => Math.Abs(Math.Log(1000.0 * seconds / usual)));
        var interval = gaps.Count(gap => gap == usual) * 2 > gaps.Count || Math.Abs(round - usual) > 0.2 * round ? usual : round;
        if (times.All(time => (time - times[0]) % interval == 0))
            return new(interval, gaps[0], midnight + ((times[0] - midnight) % interval), true);
        return new(
            interval,
            gaps[0],
            midnight,
            times.Count(time => Math.Abs(Math.IEEERemainder(time - midnight, interval)) <= interval / 5.0) >= 0.95 * times.Count
        );
    }

    /// <summary>How many samples a whole step of so many milliseconds has, where that can be told.</summary>
    public int SamplesIn(long step) => IsRegular ? (int)Math.Max(1, step / Interval) : 1;

    /// <summary>The time with its jitter removed.</summary>
    public long Snap(long time) =>
        IsRegular
        && (time - Anchor) % Interval != 0
        && Math.IEEERemainder(time - Anchor, Interval) is var jitter
        && Math.Abs(jitter) <= Interval / 4.0
            ? time - (long)jitter
            : time;
}
