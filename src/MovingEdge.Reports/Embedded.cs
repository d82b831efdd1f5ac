using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using Microsoft.AspNetCore.Components;

namespace MovingEdge.Reports;

/// <summary>The styles and scripts, embedded so that an installed tool finds them, and the only markup that pages take unescaped.</summary>
internal static class Embedded
{
    private static readonly ConcurrentDictionary<string, string> Texts = [];

    public static IReadOnlyList<string> ScriptNames { get; } = ["plotly.js", "charts.js", "dashboard.js"];

    public static MarkupString Styles => new($"<style>{Text("page.css")}</style>");

    public static string Text(string name) =>
        Texts.GetOrAdd(
            name,
            _ =>
            {
                var assembly = name == "plotly.js" ? Assembly.Load("Plotly.NET") : typeof(Embedded).Assembly;
                var resource =
                    name == "plotly.js"
                        ? assembly.GetManifestResourceNames().Single(own => own.EndsWith(".min.js", StringComparison.Ordinal))
                        : name;
                using var reader = new StreamReader(assembly.GetManifestResourceStream(resource)!);
                return reader.ReadToEnd();
            }
        );

    public static MarkupString Scripts(bool isLive) =>
        new(
            string.Concat(
                isLive
                    ? ScriptNames.Select(name => $"<script src=\"assets/{name}\"></script>")
                    : ScriptNames.SkipLast(1).Select(name => $"<script>{Text(name)}</script>")
            )
        );

    /// <summary>A chart's data. The serialiser escapes every &lt;, so no name can close the element.</summary>
    public static MarkupString Data(object chart) =>
        new($"<script type=\"application/json\">{JsonSerializer.Serialize(chart, JsonSerializerOptions.Web)}</script>");
}
