using System.Diagnostics.Metrics;
using System.Text.Json;
using MovingEdge.Data.Files;
using MovingEdge.Data.Tables;

namespace MovingEdge.Service.Http;

internal sealed record ObservationJson(
    string? Time,
    [property: System.Text.Json.Serialization.JsonConverter(typeof(IdConverter))] string? Site,
    double? Demand
);

/// <param name="Observations">By time, then by site.</param>
/// <param name="Next">The address of the next page, or null on the last.</param>
internal sealed record ObservationsJson(List<ObservationJson?>? Observations, string? Next = null);

internal sealed record AcceptedJson(int Accepted);

/// <summary>Demand in, and out again.</summary>
internal sealed class ObservationRoutes(Region region, Counter<long> received)
{
    private const int PageSize = 10_000;

    public void Map(WebApplication app)
    {
        app.MapPost("/v1/observations", async (HttpRequest request) => Add(await request.JsonBody()))
            .Accepts<ObservationsJson>("application/json")
            .WithSummary("Store demand: all or nothing, and on disk before the reply");
        app.MapGet("/v1/observations", Page).WithSummary("Stored demand, 10,000 a page");
    }

    private AcceptedJson Add(byte[] body)
    {
        var (entries, findings, now) = (Parse(body), new Findings(), region.Desk.Now.ToUnixTimeMilliseconds());
        var (sites, times, demands) = (
            region.Setup.Scenario.Sites,
            new Dictionary<string, long>(),
            new Dictionary<(long Time, string Site), double>()
        );
        foreach (var (index, entry) in entries.Index())
        {
            if (entry is not { Time: { } text, Site: { } site, Demand: { } demand })
            {
                findings.Problem($"observations[{index}]: expected time, site and demand. Leave a gap out.");
                continue;
            }
            var time = times.TryGetValue(text, out var known) ? known : times[text] = Time(text, index, findings);
            if (time > now)
                findings.Problem(
                    $"observations[{index}].time: {Findings.Quote(text)} is in the future. Check the sender's clock and offset."
                );
            else if (sites.IndexOf(site) is var at && (at < 0 || sites[at].IsDepot))
                findings.Problem($"observations[{index}].site: found {Findings.Quote(site)}, expected the id of a site with demand.");
            else if (demand is not (>= 0 and <= Limits.Magnitude))
                findings.Problem($"observations[{index}].demand: found {demand}, expected 0 to 1e15.");
            else if (!demands.TryAdd((time, site), demand) && demands[(time, site)] != demand)
                findings.Problem($"observations[{index}]: it disagrees with an earlier one for the same time and site. Send one.");
        }
        findings.ThrowIfAny();

        region.Demand.Add([.. demands.Select(entry => new Observation(entry.Key.Time, entry.Key.Site, entry.Value))]);
        received.Add(entries.Count);
        return new(entries.Count);
    }

    private static List<ObservationJson?> Parse(byte[] body)
    {
        const string Expected = """Expected {"observations": [{"time": "2025-05-31T14:10:00Z", "site": "id", "demand": 1.5}]}.""";
        try
        {
            return JsonSerializer.Deserialize<ObservationsJson>(body, Decision.Json)?.Observations
                ?? throw new BadInputException($"{Requests.Source} has no observations. {Expected}");
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{Requests.Source}, line {error.LineNumber + 1}, at {error.Path}: this is not valid here. {Expected}"
            );
        }
    }

    private long Time(string text, int index, Findings findings)
    {
        try
        {
            return TimeText.Instant(text, region.Timeline.Zone, $"observations[{index}].time").ToUnixTimeMilliseconds();
        }
        catch (BadInputException error)
        {
            findings.Problem(error.Message);
            return 0;
        }
    }

    private ObservationsJson Page(string? from, string? to, string? after)
    {
        var (start, until) = (
            Requests.Milliseconds(from, "from", region.Timeline) ?? long.MinValue,
            Requests.Milliseconds(to, "to", region.Timeline) ?? long.MaxValue
        );
        List<ObservationJson?> page = [];
        region.Store.Observations(
            start,
            after ?? "",
            until,
            PageSize + 1,
            observation =>
                page.Add(new(region.Timeline.Iso(Instant.FromUnixTimeMilliseconds(observation.Time)), observation.Site, observation.Demand))
        );
        return page.Count <= PageSize
            ? new(page)
            : new(
                page[..PageSize],
                $"/v1/observations{QueryString.Create(new Dictionary<string, string?> { ["from"] = page[PageSize - 1]!.Time, ["after"] = page[PageSize - 1]!.Site, ["to"] = to })}"
            );
    }
}

/// <summary>Takes a site's id as text or as a number.</summary>
internal sealed class IdConverter : System.Text.Json.Serialization.JsonConverter<string>
{
    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.Number ? System.Text.Encoding.UTF8.GetString(reader.ValueSpan) : reader.GetString();

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
}
