using System.Globalization;

namespace MovingEdge.Model;

/// <summary>Figures and lists as messages give them, the same in every locale.</summary>
internal static class Wording
{
    /// <summary>The first few names, and how many more there are.</summary>
    public static string List(IEnumerable<string> names, int most = 10)
    {
        var all = names.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Whole from 100 up, and three digits below.</summary>
    public static string Number(double value) =>
        Math.Abs(value) switch
        {
            >= 100 => value.ToString("N0", CultureInfo.InvariantCulture),
            < 1e-9 => "0",
            _ => value.ToString("G3", CultureInfo.InvariantCulture),
        };

    public static string Money(double value) => (Math.Round(value, 2) + 0.0).ToString("N2", CultureInfo.InvariantCulture);

    public static string Percent(double share, int decimals = 0) =>
        (100 * share).ToString($"F{decimals}", CultureInfo.InvariantCulture) + "%";

    /// <summary>A duration as a scenario file spells it: 10m, 1h30m, 2d.</summary>
    public static string Span(Duration duration) =>
        duration == Duration.Zero
            ? "0m"
            : string.Concat(
                new[] { (duration.Days, 'd'), (duration.Hours, 'h'), (duration.Minutes, 'm'), (duration.Seconds, 's') }
                    .Where(part => part.Item1 != 0)
                    .Select(part => $"{part.Item1}{part.Item2}")
            );
}
