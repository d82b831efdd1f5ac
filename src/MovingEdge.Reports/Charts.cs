namespace MovingEdge.Reports;

/// <summary>A line, a dashed line, dots or bars; or an area, which is drawn against a second axis.</summary>
internal sealed record Series(string Name, IEnumerable<object> X, IEnumerable<double?> Y, string Style = "line");

/// <summary>What <c>charts.js</c> draws, by <c>Kind</c>. It escapes every label.</summary>
internal sealed record XyChart(string XTitle, string YTitle, IEnumerable<Series> Series)
{
    public string Kind { get; } = "xy";
    public string? XType { get; init; }
    public string? YType { get; init; }
    public string? YFormat { get; init; }
    public string? Y2Title { get; init; }
}

/// <summary>A unit's time in one mode, from one step up to another, at or toward a site.</summary>
internal sealed record Spell(int From, int Until, int Mode, int Site, int Origin);

internal sealed record UnitTrack(string Name, List<Spell> Spells)
{
    /// <summary>Joins a unit's steps into spells. A step that departs always starts a new one.</summary>
    public static UnitTrack Of(string name, int startSite, IEnumerable<(Mode Mode, int Site, bool Departs)> steps)
    {
        List<Spell> spells = [];
        foreach (var (step, (mode, site, departs)) in steps.Index())
        {
            if (spells is [.., var last] && !departs && (last.Mode, last.Site) == ((int)mode, site))
                spells[^1] = last with { Until = step + 1 };
            else
                spells.Add(new(step, step + 1, (int)mode, site, spells is [.., var before] ? before.Site : startSite));
        }
        return new(name, spells);
    }
}

/// <summary>Sites by load with units among them, a frame for every <c>Stride</c> steps. <c>Loads</c> is percent of the site's own capacity, 255 for a gap.</summary>
internal sealed record MapChart(
    string[] Times,
    int Stride,
    int Start,
    string[] Sites,
    double[] Lat,
    double[] Lon,
    byte[] Loads,
    UnitTrack[] Units
)
{
    private const int MostLoads = 1_200_000;

    public string Kind { get; } = "map";

    public static MapChart Of(SiteList sites, string[] times, Func<int, int, double> demand, UnitTrack[] units, bool startsAtPeak)
    {
        var stride = 1 + (int)((long)times.Length * sites.Count / MostLoads);
        byte[] loads =
        [
            .. Enumerable
                .Range(0, (times.Length + stride - 1) / stride)
                .SelectMany(frame =>
                    sites.Select(
                        (site, index) =>
                            demand(frame * stride, index) is >= 0 and var value && !site.IsDepot
                                ? (byte)Math.Min(250, Math.Ceiling(100 * value / Math.Max(1e-9, site.Capacity(0))))
                                : byte.MaxValue
                    )
                ),
        ];
        var peak = loads.Chunk(sites.Count).Index().MaxBy(frame => frame.Item.Count(load => load is > 100 and < byte.MaxValue)).Index;
        return new(
            times,
            stride,
            startsAtPeak ? peak : 0,
            [.. sites.Select(site => site.Id)],
            [.. sites.Select(site => site.Position.Latitude)],
            [.. sites.Select(site => site.Position.Longitude)],
            loads,
            units
        );
    }
}

/// <summary>One site's course. <c>Capacity</c> is with the units that serve there.</summary>
internal sealed record SiteCourse(
    string Id,
    double?[] Demand,
    double?[] Low,
    double?[] Median,
    double?[] High,
    double?[] Capacity,
    double OwnCapacity
)
{
    /// <summary>Four digits are all that a chart can show, and they keep the page small.</summary>
    public static double?[] Rounded(IEnumerable<double> values) =>
        [
            .. values.Select(value =>
                double.IsFinite(value)
                    ? Math.Round(value, Math.Clamp(3 - (int)Math.Log10(Math.Max(1e-9, Math.Abs(value))), 0, 12))
                    : (double?)null
            ),
        ];
}

/// <summary>A menu of sites, and the chosen one's demand, forecast band and capacity. It opens on the first <c>Shown</c> steps.</summary>
internal sealed record SitesChart(string[] Times, int Shown, string Band, SiteCourse[] Sites)
{
    public string Kind { get; } = "sites";
}

/// <summary>A bar for each unit, coloured by mode. <c>Times</c> ends with the end of the last step.</summary>
internal sealed record TimelineChart(string[] Times, int Shown, string[] Sites, UnitTrack[] Units)
{
    public string Kind { get; } = "timeline";
}
