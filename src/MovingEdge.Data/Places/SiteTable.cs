using MathNet.Numerics.Statistics;
using NodaTime.TimeZones;

namespace MovingEdge.Data.Places;

/// <summary>One row of the sites table. <paramref name="Figures"/> holds its capacity and its overrides, by column key.</summary>
internal sealed record SiteRow(string Place, string Id, GeoPoint Position, SiteKind Kind, int? Bays, Dictionary<string, double> Figures);

internal enum SiteKind
{
    Site,

    /// <summary>A place to park, with no demand.</summary>
    Depot,

    /// <summary>A site that the demand files need not mention yet.</summary>
    New,
}

/// <summary>Reads sites from a table or from GeoJSON.</summary>
internal static class SiteTable
{
    public const string Capacity = "capacity";

    private static readonly string[] BayNames = ["bays", "maxunits"],
        KindNames = ["kind"];

    public static List<SiteRow> Read(string path, InputSettings settings, Findings findings)
    {
        using var table = Table.Open(
            path,
            settings,
            findings,
            header => header.Find(Columns.Site) >= 0 && header.Find(Columns.Latitude) >= 0 && header.Find(Columns.Longitude) >= 0,
            "id, lat and lon"
        );
        NoteColumns(table, findings);
        table.HoldsNumbers = column =>
            table.Header.ElementAtOrDefault(column) is { } name
            && (IsFigure(name) || Columns.Latitude.Concat(Columns.Longitude).Contains(Columns.Key(name)));
        var rows = new OrderedDictionary<string, SiteRow>();
        while (table.Next())
        {
            if (Row(table) is not { } row)
                continue;
            if (rows.TryAdd(row.Id, row) is false && rows[row.Id] is var first)
            {
                if (
                    (first.Position, first.Kind, first.Bays) == (row.Position, row.Kind, row.Bays)
                    && first.Figures.Count == row.Figures.Count
                    && !first.Figures.Except(row.Figures).Any()
                )
                    findings.Note($"{path}: dropped a repeated row.");
                else
                    findings.Problem(
                        $"{row.Place}: site {Findings.Quote(row.Id)} is also in {first.Place}, with other values. Keep one row, or give each its own id."
                    );
            }
            if (rows.Count > Limits.Sites)
                throw findings.Stop($"{path}: there are more sites than the limit of {Wording.Number(Limits.Sites)}. Split the region.");
        }
        findings.ThrowIfAny();
        return rows.Count > 0
            ? [.. rows.Values]
            : throw new BadInputException($"{path}: there is no site under the header. Add a row for each.");
    }

    /// <summary>Finds positions that would make sense if latitude and longitude changed places: one among the others, or all within their time zone.</summary>
    public static void CheckForSwaps(List<SiteRow> rows, DateTimeZone zone, Findings findings)
    {
        static bool IsNearerSwapped(GeoPoint point, GeoPoint reference, double km) =>
            Math.Abs(point.Longitude) <= 90
            && point.KilometresTo(reference) is var far
            && far > km
            && 4 * new GeoPoint(point.Longitude, point.Latitude).KilometresTo(reference) < far;

        // Of two sites, neither is the odd one out, so the zone's city decides.
        var city = TzdbDateTimeZoneSource
            .Default.ZoneLocations!.Where(place => place.ZoneId == zone.Id)
            .Select(place => (GeoPoint?)new(place.Latitude, place.Longitude))
            .FirstOrDefault();
        var middle =
            rows.Count > 2
                ? new(rows.Select(row => row.Position.Latitude).Median(), rows.Select(row => row.Position.Longitude).Median())
                : rows.MinBy(row => city?.KilometresTo(row.Position))!.Position;
        var isAllSwapped = city is { } known && IsNearerSwapped(middle, known, 2_000);
        var reference = isAllSwapped ? new(middle.Longitude, middle.Latitude) : middle;
        var spread = rows.Select(row => row.Position.KilometresTo(middle)).Order().ElementAt((rows.Count - 1) / 2);
        foreach (var row in rows.Where(row => IsNearerSwapped(row.Position, reference, Math.Max(300, 10 * spread))).Take(5))
        {
            findings.Problem(
                $"{row.Place}: site '{row.Id}' at latitude {row.Position.Latitude}, longitude {row.Position.Longitude} is far from "
                    + (
                        isAllSwapped
                            ? $"{zone.Id}, so the two seem swapped. Swap them, or correct time_zone."
                            : "the other sites, so the two seem swapped. Swap them."
                    )
            );
        }
    }

    private static bool IsFigure(string header) => Columns.Key(header) is var key && (key == Capacity || key.Trim('.').Contains('.'));

    private static void NoteColumns(Table table, Findings findings)
    {
        var header = table.Header;
        int[] used =
        [
            header.Find(Columns.Site),
            header.Find(Columns.Latitude),
            header.Find(Columns.Longitude),
            header.Find(BayNames),
            header.Find(KindNames),
        ];
        foreach (
            var twice in header
                .Where((name, column) => used.Contains(column) || IsFigure(name))
                .Where(name => header.Count(other => Columns.Key(other) == Columns.Key(name)) > 1)
                .Take(1)
        )
            throw findings.Stop($"{table.Place()}: the column {Findings.Quote(twice)} is there twice. Keep one.");
        var ignored = header
            .Where((name, column) => name is not ("" or "feature_id") && !used.Contains(column) && !IsFigure(name))
            .ToList();
        findings.Note($"{table.Path}: ignored {Wording.List(ignored.Select(name => Findings.Quote(name)))}.", Math.Min(1, ignored.Count));
    }

    private static SiteRow? Row(Table table)
    {
        var header = table.Header;
        var (lat, lon, bays, kind) = (
            header.Find(Columns.Latitude),
            header.Find(Columns.Longitude),
            header.Find(BayNames),
            header.Find(KindNames)
        );
        var id = Columns
            .Site.Select(name => header.Find(name))
            .Where(column => column >= 0 && !table[column].IsEmpty)
            .DefaultIfEmpty(header.Find(Columns.Site))
            .First();
        if (table[id].IsEmpty || (id != header.Find(Columns.Site) && header.Find("feature_id") < 0))
        {
            table.Problem(header.Find(Columns.Site), "the site's id");
            return null;
        }

        double? Required(int column, string expected, double limit)
        {
            var value = table.Number(column, expected, -limit, limit);
            if (value is double.NaN)
                table.Problem(column, expected);
            return value is double.NaN ? null : value;
        }
        var latitude = Required(lat, "a latitude from -90 to 90 in degrees. If it is the longitude, the two are swapped", 90);
        var longitude = Required(lon, "a longitude from -180 to 180 in degrees", 180);
        var count = table.Number(bays, "a whole number of bays, or an empty cell for no limit", 0, int.MaxValue);
        if (count % 1 > 0)
            table.Problem(bays, "a whole number of bays");
        SiteKind? parsed = Columns.Key(table[kind].ToString()) switch
        {
            "" or "site" => SiteKind.Site,
            "depot" => SiteKind.Depot,
            "new" => SiteKind.New,
            _ => null,
        };
        if (parsed is null)
            table.Problem(kind, "site, depot or new");

        var figures = header
            .Index()
            .Where(column => IsFigure(column.Item))
            .Select(column => (Key: Columns.Key(column.Item), Value: table.Number(column.Index, "a figure of zero or more") ?? double.NaN))
            .Where(figure => !double.IsNaN(figure.Value))
            .ToDictionary();
        return latitude is null || longitude is null
            ? null
            : new(
                table.Place(),
                SiteLookup.Clean(table[id]),
                new(latitude.Value, longitude.Value),
                parsed ?? SiteKind.Site,
                count >= 0 ? (int)count : null,
                figures
            );
    }
}
