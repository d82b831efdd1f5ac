using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace MovingEdge.Data.Remote;

/// <summary>Drive times from an OSRM server's table service, cached by the server and the positions.</summary>
internal sealed record OsrmSource(JsonClient Client, string Profile)
{
    // A tile names its sources and its destinations, so it stays within the default limit of 100 locations.
    private const int Tile = 50,
        MostSites = 2_000;
    private const double FarFromRoadMetres = 500;

    public double[,] Read(SiteList sites, CacheFolder cache, Findings findings, CancellationToken cancellation)
    {
        if (sites.Count > MostSites)
            throw new BadInputException(
                $"osrm: drive times from OSRM are limited to {Wording.Number(MostSites)} sites. For more, use fleet.speed_kmh."
            );
        string[] places =
        [
            .. sites.Select(site => FormattableString.Invariant($"{site.Position.Longitude:F6},{site.Position.Latitude:F6}")),
        ];
        var key = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Client}|{Profile}|{string.Join(';', places)}")))[..32];
        var answer = cache.GetOrMake(
            $"osrm-{key}.json",
            path => Cached(path, sites.Count),
            () => Fetch(places, cancellation),
            (path, made) => AtomicFile.WriteText(path, JsonSerializer.Serialize(made)),
            warning => findings.Note(warning)
        );

        var minutes = new double[sites.Count, sites.Count];
        for (var from = 0; from < sites.Count; from++)
        {
            for (var to = 0; to < sites.Count; to++)
                minutes[from, to] = answer.Seconds[from][to] / 60 ?? double.PositiveInfinity;
            if (answer.SnapMetres[from] > FarFromRoadMetres)
                findings.Note(
                    $"Site '{sites[from].Id}' is {Wording.Number(answer.SnapMetres[from])} m from the nearest road that OSRM knows. Check its position, and the server's map."
                );
        }
        return minutes;
    }

    private static Answer Cached(string path, int sites) =>
        InputFile.Reading(
            path,
            () =>
                JsonSerializer.Deserialize<Answer>(File.ReadAllBytes(path)) is { } answer
                && answer.SnapMetres.Length == sites
                && answer.Seconds.Count(row => row.Length == sites) == sites
                    ? answer
                    : throw new InvalidDataException("It has the wrong size.")
        );

    private Answer Fetch(string[] places, CancellationToken cancellation)
    {
        var answer = new Answer([.. places.Select(_ => new double?[places.Length])], new double[places.Length]);
        int[][] tiles = [.. Enumerable.Range(0, places.Length).Chunk(Tile)];
        foreach (
            var (sources, destinations) in tiles
                .SelectMany(sources => tiles.Select(destinations => (sources, destinations)))
                .Where(_ => places.Length > 1)
        )
        {
            var named = sources.Union(destinations).ToList();
            var path =
                $"table/v1/{Uri.EscapeDataString(Profile)}/{string.Join(';', named.Select(site => places[site]))}"
                + $"?sources={string.Join(';', sources.Select(site => named.IndexOf(site)))}&destinations={string.Join(';', destinations.Select(site => named.IndexOf(site)))}";
            Client.Ask(
                path,
                null,
                reply =>
                {
                    if (reply.GetProperty("code").GetString() is var code && code != "Ok")
                        throw new OutsideServiceException(
                            $"{Client} answered {code}: {(reply.TryGetProperty("message", out var message) ? message : "no message")}. Check its map and its table limit."
                        );
                    foreach (var (row, from) in sources.Index())
                    {
                        answer.SnapMetres[from] = reply.GetProperty("sources")[row].TryGetProperty("distance", out var distance)
                            ? distance.GetDouble()
                            : 0;
                        foreach (var (column, to) in destinations.Index())
                            answer.Seconds[from][to] = reply.GetProperty("durations")[row][column]
                                is { ValueKind: not JsonValueKind.Null } seconds
                                ? seconds.GetDouble()
                                : null;
                    }
                    return true;
                },
                cancellation
            );
        }
        return answer;
    }

    private sealed record Answer(double?[][] Seconds, double[] SnapMetres);
}
