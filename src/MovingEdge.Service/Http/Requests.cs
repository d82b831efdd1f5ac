using MovingEdge.Data.Files;
using MovingEdge.Data.Tables;

namespace MovingEdge.Service.Http;

/// <summary>Reads what a request carries.</summary>
internal static class Requests
{
    public const string Source = "The request";

    public static async Task<byte[]> JsonBody(this HttpRequest request)
    {
        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        return body.Length == 0 ? "{}"u8.ToArray()
            : !request.HasJsonContentType()
                ? throw new Refusal(StatusCodes.Status415UnsupportedMediaType, "Send JSON, with Content-Type: application/json.")
            : body.ToArray() is var bytes && bytes is [0xEF, 0xBB, 0xBF, .. var rest] ? rest
            : bytes;
    }

    /// <summary>Reads a small body by the same rules as a file, so unknown keys and bad values are refused with their place.</summary>
    public static async Task<T> Read<T>(this HttpRequest request, Func<Section, T> read)
    {
        var node = Node.FromJson(await request.JsonBody(), Source);
        var section = new Section(
            node.Table is null ? throw new BadInputException($"{Source}: expected a JSON object.") : node,
            Source,
            new Findings()
        );
        var value = read(section);
        section.Finish();
        return value;
    }

    /// <summary>A time in the query. A + that was not escaped arrives as a space.</summary>
    public static long? Milliseconds(string? text, string name, Timeline timeline) =>
        string.IsNullOrEmpty(text)
            ? null
            : TimeText.Instant(text.Contains('T') ? text.Replace(' ', '+') : text, timeline.Zone, name).ToUnixTimeMilliseconds();

    /// <summary>Routing leaves an escaped slash as it is.</summary>
    public static string Name(string segment) => segment.Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
}
