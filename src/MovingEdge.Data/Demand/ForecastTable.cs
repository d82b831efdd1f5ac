using System.Text.RegularExpressions;

namespace MovingEdge.Data.Demand;

/// <summary>A user's own forecasts. Each step takes the newest that was issued by its start.</summary>
internal sealed partial class ForecastTable : IForecaster
{
    private readonly string path;
    private readonly Scenario scenario;
    private readonly ILookup<(int Site, Step Step), (Instant Issued, Distribution Demand)> forecasts;

    public ForecastTable(string path, Scenario scenario, InputSettings settings, Findings findings)
    {
        (this.path, this.scenario) = (path, scenario);
        using var table = Table.Open(
            path,
            settings,
            findings,
            header => header.Find(Columns.Time) >= 0 && header.Find(Columns.Site) >= 0,
            "issued, time and site, and then quantile and value, sample and value, or a column for each quantile such as q0.95"
        );
        var lookup = new SiteLookup([.. scenario.Sites.Select(site => site.Id)], findings);
        var values = new Dictionary<(int Site, Step Step, Instant Issued), (int Line, List<(double Level, double Demand)> Points)>();
        for (var (header, layout) = (table.Header, Layout.Of(table, findings)); table.Next();)
        {
            if (table.Header != header)
                (header, layout) = (table.Header, Layout.Of(table, findings));
            var (site, time) = (lookup.Require(table, layout.Site, table[layout.Site]), At(table, layout.Time, settings));
            var issued = layout.Issued < 0 ? Instant.MinValue : At(table, layout.Issued, settings);
            var level = layout.Level < 0 ? double.NaN : table.Number(layout.Level, "a quantile level between 0 and 1", 1e-9, 1 - 1e-9);
            foreach (var (column, ownLevel) in layout.Values)
            {
                if (
                    table.Number(column, "a forecast demand", -Limits.Magnitude) is { } demand and not double.NaN
                    && site >= 0
                    && time is not null
                    && issued is not null
                    && level is not null
                )
                {
                    var key = (site, scenario.Timeline.StepAt(time.Value), issued.Value);
                    (values.TryGetValue(key, out var entry) ? entry : values[key] = (table.Line, [])).Points.Add(
                        (ownLevel ?? level.Value, demand)
                    );
                }
            }
        }
        findings.ThrowIfAny();
        if (table.Header.Find(Layout.IssuedNames) < 0)
            findings.Note($"{path} has no column 'issued', so nothing shows that its forecasts were made in advance.");
        forecasts = values
            .OrderByDescending(entry => entry.Key.Issued)
            .ToLookup(
                entry => (entry.Key.Site, entry.Key.Step),
                entry => (entry.Key.Issued, ToDistribution(entry.Value.Points, $"{path}, {table.LineName} {entry.Value.Line}"))
            );
    }

    public Forecast Predict(DemandHistory past, int horizon)
    {
        var (now, isShort) = (scenario.Timeline.StartOf(past.End), false);
        var previous = Distribution.Zero;
        var forecast = new Forecast(
            scenario.Sites.Count,
            horizon,
            (site, lead) =>
            {
                var demand = scenario.Sites[site].IsDepot
                    ? Distribution.Zero
                    : forecasts[(site, past.End + lead)].FirstOrDefault(entry => entry.Issued <= now).Demand;
                isShort |= demand is null;
                return previous =
                    demand
                    ?? (
                        lead > 0
                            ? previous
                            : throw new BadInputException(
                                $"{path}: there is no forecast for site '{scenario.Sites[site].Id}' at {scenario.Timeline.Iso(past.End)} that was issued by then. Add one, or choose another period."
                            )
                    );
            }
        );
        return isShort
            ? new(forecast.SiteCount, horizon, (site, lead) => forecast[site, lead])
            {
                Notes = [$"{path} does not cover the horizon, so its last forecast was carried on."],
            }
            : forecast;
    }

    private static Instant? At(Table table, int column, InputSettings settings)
    {
        var instants = table.Time(column, table[column])?.In(settings.Zone);
        if (instants is { Length: not 1 })
            table.Problem(column, "a time with its offset, since the clocks change then");
        return instants is [var instant] ? instant : null;
    }

    private static Distribution ToDistribution(List<(double Level, double Demand)> points, string place) =>
        points.TrueForAll(point => double.IsNaN(point.Level)) ? Distribution.FromSamples(points.Select(point => point.Demand))
        : points.Distinct().ToList() is var distinct
        && distinct.DistinctBy(point => point.Level).Count() == distinct.Count
        && distinct.TrueForAll(point => point.Level > 0)
            ? Distribution.FromQuantiles(distinct)
        : throw new BadInputException(
            $"{place}: this forecast has two values for one quantile, or a value without its level. Keep one value a level, or add a column 'issued'."
        );

    [GeneratedRegex(@"^(?:q?(?<share>0[.,]\d*[1-9]\d*)|[qp](?<percent>0?[1-9]\d?(?:\.\d+)?)|sample\d+)$", RegexOptions.IgnoreCase)]
    private static partial Regex ValueColumn();

    /// <summary>A value column's level is null where the row gives it, or where values are samples.</summary>
    private sealed record Layout(int Issued, int Time, int Site, int Level, (int Column, double? Level)[] Values)
    {
        public static readonly string[] IssuedNames = ["issued", "issuedat", "origin", "cutoff"];

        public static Layout Of(Table table, Findings findings)
        {
            var header = table.Header;
            (int, double?)[] values =
            [
                .. header
                    .Select((name, column) => (column, Match: ValueColumn().Match(name.Replace("_", ""))))
                    .Where(entry => entry.Match.Success)
                    .Select(entry =>
                        (
                            entry.column,
                            entry.Match.Groups["share"].Success ? NumberText.Parse(entry.Match.Groups["share"].ValueSpan, null)
                            : entry.Match.Groups["percent"].Success ? NumberText.Parse(entry.Match.Groups["percent"].ValueSpan, '.') / 100
                            : null
                        )
                    ),
            ];
            if (values.Length == 0 && header.Find([.. Columns.Demand, "forecast"]) is >= 0 and var single)
                values = [(single, null)];
            return values.Length > 0
                ? new(
                    header.Find(IssuedNames),
                    header.Find(Columns.Time),
                    header.Find(Columns.Site),
                    header.Find("quantile", "level", "q"),
                    values
                )
                : throw findings.Stop(
                    $"{table.Place()}: no column holds forecasts. Add 'value', or a column for each quantile such as q0.95."
                );
        }
    }
}
