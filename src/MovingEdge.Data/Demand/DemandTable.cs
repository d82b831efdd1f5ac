namespace MovingEdge.Data.Demand;

/// <summary>Reads one demand file into samples. It is wide, with a column for each site, or long, with a row for each site and time.</summary>
internal sealed class DemandTable
{
    private const string Remedy = "Correct it, add the site to the sites table, or set input.ignore_unknown_sites = true";

    private readonly Table table;
    private readonly SiteLookup sites;
    private readonly InputSettings settings;
    private readonly Findings findings;
    private readonly SampleSet samples;
    private readonly RepeatedHour repeatedHour = new();
    private readonly Dictionary<string, long[]>.AlternateLookup<ReadOnlySpan<char>> knownTimes = new Dictionary<
        string,
        long[]
    >().GetAlternateLookup<ReadOnlySpan<char>>();
    private (string Text, long[] Instants) previous = ("\0", []);

    private DemandTable(Table table, SiteLookup sites, InputSettings settings, Findings findings, SampleSet samples) =>
        (this.table, this.sites, this.settings, this.findings, this.samples) = (table, sites, settings, findings, samples);

    public static void Read(string path, SiteLookup sites, InputSettings settings, Findings findings, SampleSet samples)
    {
        using var table = Table.Open(
            path,
            settings,
            findings,
            header => Layout.Of(header, sites, settings) is not null,
            $"a time column and a column for each site (such as '{sites.Ids[0]}'), or the columns time, site and demand. input.time_column, input.site_column and input.demand_column name others, as do init's flags"
        );
        samples.BeginFile(table);
        new DemandTable(table, sites, settings, findings, samples).ReadRows();
    }

    private void ReadRows()
    {
        var (header, layout, columns) = Begin();
        while (table.Next())
        {
            if (table.Header != header)
                (header, layout, columns) = Begin();
            if (Instants(layout) is not { } instants)
                continue;
            var row = samples.RowAt(table.Line);
            if (layout.Site >= 0)
                Add(SiteOf(layout.Site, table[layout.Site]), layout.Demand, instants, row, layout);
            foreach (var (column, site) in columns)
                Add(site, column, instants, row, layout);
        }
        repeatedHour.Resolve(samples, findings);
    }

    private (string[] Header, Layout Layout, (int Column, int Site)[] Columns) Begin()
    {
        var (header, layout) = (
            table.Header,
            Layout.Of(table.Header, sites, settings)
                ?? throw findings.Stop($"{table.Place()}: this header lacks a time column. Repeat the first header, or split the file.")
        );
        var others = Enumerable
            .Range(0, header.Length)
            .Where(column =>
                column != layout.Time
                && column != layout.Date
                && header[column].Length > 0
                && !header[column].StartsWith("Unnamed: ", StringComparison.Ordinal)
            );
        if (layout.Zone != settings.Zone)
            findings.Note(
                $"{table.Path}: took times without an offset as {layout.Zone.Id}, as {Findings.Quote(header[layout.Time])} says. input.time_zone names another zone."
            );
        if (layout.Site < 0)
        {
            var remarks = others
                .Where(column => Columns.Remarks.Contains(Columns.Key(header[column])) && !sites.Knows(header[column]))
                .ToList();
            remarks.ForEach(column => findings.Note($"{table.Path}: ignored the column {Findings.Quote(header[column])}."));
            (int Column, int Site)[] columns =
            [
                .. others
                    .Except(remarks)
                    .Select(column => (Column: column, Site: SiteOf(column, header[column])))
                    .Where(entry => entry.Site >= 0),
            ];
            table.HoldsNumbers = columns.Select(entry => entry.Column).ToHashSet().Contains;
            return (header, layout, columns);
        }

        table.HoldsNumbers = column => column == layout.Demand;

        if (layout.Demand < 0 || header.Count(name => Columns.Key(name) == Columns.Key(header[layout.Demand])) > 1)
            throw findings.Stop(
                $"{table.Place()}: it is not clear which of {Wording.List(others.Except([layout.Site]).Select(column => Findings.Quote(header[column])))} holds the demand. Set input.demand_column."
            );
        if (others.Except([layout.Site, layout.Demand]).Any())
            findings.Note(
                $"{table.Path}: took the demand from {Findings.Quote(header[layout.Demand])} and ignored the other columns. input.demand_column names another."
            );
        return (header, layout, []);
    }

    private int SiteOf(int column, ReadOnlySpan<char> id)
    {
        var site = settings.IgnoresUnknownSites ? sites.Find(id) : sites.Require(table, column, id, Remedy);
        if (site < 0 && settings.IgnoresUnknownSites)
            findings.Note($"{table.Path}: ignored demand for an id that is not a site.");
        return site;
    }

    private void Add(int site, int column, long[] instants, int row, Layout layout)
    {
        if (site < 0 || table.Number(column, "a demand of zero or more, or an empty cell for a gap") is not { } value)
            return;
        if (instants.Length == 1)
            samples.Add(site, new(instants[0], value, row));
        else if (instants.Length == 2)
            repeatedHour.Add(site, new(instants[0], value, row), instants[1]);
        else if (!double.IsNaN(value))
            table.Problem(
                layout.Time,
                $"a time that exists in {layout.Zone.Id}: the clocks skip this one, or it names another zone. Set input.time_zone to the file's, such as \"UTC\""
            );
    }

    /// <summary>The instants that the row's time can mean, or null for a row to pass over.</summary>
    private long[]? Instants(Layout layout)
    {
        var text =
            layout.Date < 0 || table[layout.Time].Length > 16
                ? table[layout.Time]
                : $"{table[layout.Date].ToString().Split('T')[0]} {table[layout.Time]}{(IsHour(table[layout.Time]) ? ":00" : "")}";
        if (text.SequenceEqual(previous.Text))
            return previous.Instants;

        if (!knownTimes.TryGetValue(text, out var key, out var instants))
        {
            if (Columns.Key(table[0].ToString()) is "total" or "totals" or "sum" or "grandtotal" && !sites.Knows(table[0].ToString()))
            {
                findings.Note($"{table.Path}: passed over a row of totals.");
                return null;
            }
            if (table.Time(layout.Date < 0 ? layout.Time : layout.Date, text) is not { } time)
                return null;
            (key, instants) = (text.ToString(), [.. time.In(layout.Zone).Select(instant => instant.ToUnixTimeMilliseconds())]);
            if (knownTimes.Dictionary.Count < 200_000)
                knownTimes.Dictionary[key] = instants;
        }
        repeatedHour.Saw(previous.Instants, instants);
        return (previous = (key, instants)).Instants;
    }

    /// <summary>Hours that run to 24 mark a step's end, so 24 is not taken for one.</summary>
    private static bool IsHour(ReadOnlySpan<char> text) => text.Length <= 2 && int.TryParse(text, out var hour) && hour is >= 0 and < 24;

    /// <summary>Which column holds what; −1 where there is none. A date may stand apart from its time of day.</summary>
    private sealed record Layout(int Time, int Date, int Site, int Demand, DateTimeZone Zone)
    {
        public static Layout? Of(string[] header, SiteLookup sites, InputSettings settings)
        {
            var isSite = Array.ConvertAll(header, sites.Knows);
            string[] rest = [.. header.Select((name, column) => isSite[column] ? "" : name)];
            var (time, site) = (
                rest.Find(settings.TimeColumn is { } t ? [t] : Columns.Time),
                rest.Find(settings.SiteColumn is { } s ? [s] : Columns.Site)
            );
            var date = -1;
            if (
                settings.TimeColumn is null
                && rest.Find("date", "day") is >= 0 and var day
                && rest.Find("time", "hour") is >= 0 and var clock
                && (time < 0 || time == day || time == clock)
            )
                (date, time) = (day, clock);

            // A header that is mostly site ids has its times in the first other column, whatever that is called.
            if (
                time < 0
                && settings.TimeColumn is null
                && 2 * isSite.Count(known => known) >= header.Length
                && Array.IndexOf(isSite, false) is >= 0 and var other
                && TimeText.Parse(header[other], () => true) is null
            )
            {
                time = other;
            }
            if (time < 0 || (site < 0 && !isSite.Contains(true)))
                return null;

            var spare = Enumerable
                .Range(0, header.Length)
                .Where(column => column != time && column != date && column != site && header[column].Length > 0)
                .ToList();
            var demand =
                settings.DemandColumn is { } named ? header.Find(named)
                : spare is [var only] ? only
                : header.Find(Columns.Demand);
            return new(
                time,
                date,
                isSite.Contains(true) ? -1 : site,
                demand,
                !settings.IsZoneStated && TimeText.OffsetIn(header[time]) is { } offset ? DateTimeZone.ForOffset(offset) : settings.Zone
            );
        }
    }
}
