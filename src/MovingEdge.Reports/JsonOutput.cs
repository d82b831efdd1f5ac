using System.Text.Json;

namespace MovingEdge.Reports;

/// <summary>How commands and the service spell JSON.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static string Of(object value) => JsonSerializer.Serialize(value, Options) + "\n";
}
