using System.Text.Json;

namespace MovingEdge.Data.Remote;

/// <summary>Demand from a Prometheus range query. A step's demand is the query's value at the step's end.</summary>
/// <param name="Client">The server.</param>
/// <param name="Query">PromQL with one series a site.</param>
/// <param name="SiteLabel">The label that holds the site's id.</param>
/// <param name="History">How far back to read at the start.</param>
internal sealed record PrometheusSource(JsonClient Client, string Query, string SiteLabel, Duration History)
{
    // Prometheus refuses more than 11,000 points a series. Many sites get shorter ranges, to keep replies small.
    private const int MostPoints = 10_000,
        MostValues = 2_000_000;

    /// <summary>The steps from <paramref name="from"/> up to <paramref name="until"/>. What the server does not have is a gap.</summary>
    public DemandHistory Read(
        Timeline timeline,
        IReadOnlyList<string> ids,
        Step from,
        Step until,
        Findings findings,
        CancellationToken cancellation
    )
    {
        if ((long)(until - from) * ids.Count > Limits.HistoryValues)
            throw new BadInputException(
                $"prometheus.history: that is more than the limit of {Wording.Number(Limits.HistoryValues)} sites × steps. Shorten it."
            );
        double[][] rows = [.. from.Until(until).Select(_ => DemandHistory.Gap(ids.Count))];
        var sites = new SiteLookup(ids, findings);
        string End(Step step) => (timeline.StartOf(step + 1).ToUnixTimeMilliseconds() / 1000m).ToString(CultureInfo.InvariantCulture);
        foreach (var chunk in from.Until(until).Chunk(Math.Min(MostPoints, MostValues / ids.Count)))
        {
            var form = new Dictionary<string, string>
            {
                ["query"] = Query,
                ["start"] = End(chunk[0]),
                ["end"] = End(chunk[^1]),
                ["step"] = timeline.StepLength.TotalSeconds.ToString(CultureInfo.InvariantCulture),
            };
            Client.Ask("api/v1/query_range", form, reply => Take(reply, timeline, sites, from, rows, findings), cancellation);
        }
        return new(from, ids.Count, rows);
    }

    private bool Take(JsonElement reply, Timeline timeline, SiteLookup sites, Step from, double[][] rows, Findings findings)
    {
        if (reply.GetProperty("status").GetString() != "success")
            throw new BadInputException(
                $"prometheus.query: {Client} refused it: {reply.GetProperty("error").GetString()}. Correct the query."
            );
        foreach (
            var warning in reply.TryGetProperty("warnings", out var warnings) ? [.. warnings.EnumerateArray()] : Array.Empty<JsonElement>()
        )
            findings.Note($"{Client} warns: {warning.GetString()}");

        foreach (var series in reply.GetProperty("data").GetProperty("result").EnumerateArray())
        {
            var id = series.GetProperty("metric").TryGetProperty(SiteLabel, out var label)
                ? label.GetString()!
                : throw new BadInputException(
                    $"prometheus.site_label: the series {Findings.Quote(series.GetProperty("metric").ToString())} has no label '{SiteLabel}'. Name the label that holds the site's id."
                );
            var site = sites.Find(id);
            findings.Note($"{Client}: ignored {Findings.Quote(id)}, which is not a site.", site < 0 ? 1 : 0);
            foreach (var point in site < 0 ? [] : series.GetProperty("values").EnumerateArray().ToArray())
            {
                var row = rows[timeline.StepAt(Instant.FromUnixTimeMilliseconds((long)Math.Round(point[0].GetDouble() * 1000))) - 1 - from];
                if (
                    !double.TryParse(point[1].GetString(), CultureInfo.InvariantCulture, out var value)
                    || value is not (>= 0 and <= Limits.Magnitude)
                )
                    findings.Note($"{Client}: took a value that is NaN, infinite or negative as a gap.");
                else if (double.IsNaN(row[site]))
                    row[site] = value;
                else
                    throw new BadInputException(
                        $"prometheus.query: it gives site '{id}' more than one series. Wrap it in sum by ({SiteLabel}) (…)."
                    );
            }
        }
        return true;
    }
}
