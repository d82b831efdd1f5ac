namespace MovingEdge.Data.Places;

/// <summary>Reads drive times in minutes, as a matrix or as from,to,minutes rows. A pair without a time is unreachable.</summary>
internal static class TravelTable
{
    public const int MostSites = 5_000;

    private static readonly string[] From = ["from", "origin", "source", "fromid", "fromsite"],
        To = ["to", "destination", "target", "toid", "tosite"];
    private static readonly string[] Minutes = ["minutes", "mins", "min", "driveminutes", "travelminutes", "durationminutes"];

    public static double[,] Read(string path, IReadOnlyList<string> ids, InputSettings settings, Findings findings)
    {
        if (ids.Count > MostSites)
            throw new BadInputException(
                $"{path}: drive times are limited to {Wording.Number(MostSites)} sites. For more, use fleet.speed_kmh."
            );
        var sites = new SiteLookup(ids, findings);
        static bool IsPairs(string[] header) => header.Find(From) >= 0 && header.Find(To) >= 0 && header.Find(Minutes) >= 0;
        using var table = Table.Open(
            path,
            settings,
            findings,
            header => IsPairs(header) || (header.Length > 1 && 2 * header.Skip(1).Count(sites.Knows) >= header.Length - 1),
            "from, to and minutes, or a first cell and then the id of each site"
        );

        table.HoldsNumbers = column => IsPairs(table.Header) ? column == table.Header.Find(Minutes) : column > 0;
        var minutes = new double[ids.Count, ids.Count];
        var given = new bool[ids.Count, ids.Count];
        void Set(int from, int to, int column)
        {
            var time =
                Columns.Key(table[column].ToString()) is "inf" or "infinity" or "unreachable" or "x" || table[column] is "∞"
                    ? double.NaN
                    : table.Number(column, "minutes of zero or more, or an empty cell where there is no way");
            if (from < 0 || to < 0 || time is null)
                return;
            if (given[from, to] && !minutes[from, to].Equals(time))
                table.Problem(
                    column,
                    $"the {minutes[from, to]} that an earlier row gives from '{ids[from]}' to '{ids[to]}'. Keep one of them"
                );
            (minutes[from, to], given[from, to]) = (time.Value, true);
        }

        int[] Targets() =>
            IsPairs(table.Header)
                ? []
                : [.. table.Header.Select((id, column) => column == 0 || id.Length == 0 ? -1 : sites.Require(table, column, id))];
        for (var (header, targets) = (table.Header, Targets()); table.Next();)
        {
            if (table.Header != header)
                (header, targets) = (table.Header, Targets());
            var first = targets.Length > 0 ? 0 : header.Find(From);
            var from = sites.Require(table, first, table[first]);
            if (targets.Length == 0)
                Set(from, sites.Require(table, header.Find(To), table[header.Find(To)]), header.Find(Minutes));
            for (var column = 1; column < targets.Length; column++)
                Set(from, targets[column], column);
        }
        findings.ThrowIfAny();

        var closed = 0;
        for (var from = 0; from < ids.Count; from++)
        {
            for (var to = 0; to < ids.Count; to++)
            {
                if (from != to && (!given[from, to] || double.IsNaN(minutes[from, to])))
                    (minutes[from, to], closed) = (double.PositiveInfinity, closed + 1);
            }
        }
        findings.Note(
            $"{path}: {Wording.Count(closed, "trip")} without a time taken as unreachable. Each direction needs its own.",
            Math.Min(1, closed)
        );
        return minutes;
    }
}
