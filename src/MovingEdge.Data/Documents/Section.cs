using System.Text.RegularExpressions;

namespace MovingEdge.Data.Documents;

/// <summary>
/// One table of a document, read key by key. A bad value becomes a problem with its line, and reads as absent, so that all problems
/// are found in one pass. A key that nobody asked for is a problem too.
/// </summary>
internal sealed partial class Section(Node node, string source, Findings findings, string prefix = "")
{
    private readonly List<string> asked = [];
    private readonly List<Section> children = [];

    public bool IsEmpty => node.Table is not { Count: > 0 };

    public IEnumerable<string> Keys => node.Table?.Keys ?? Enumerable.Empty<string>();

    public static Section Open(string path, Findings findings) => new(Node.Parse(TextFile.ReadAll(path, 16), path), path, findings);

    /// <summary>A duration such as 90s, 10m, 1h30m or 2d, or null.</summary>
    public static Duration? ParseDuration(string text) =>
        text.Trim() == "0" ? Duration.Zero
        : DurationParts().Match(text) is { Success: true } match
            ? match
                    .Groups["count"]
                    .Captures.Zip(
                        match.Groups["unit"].Captures,
                        (count, unit) =>
                            double.Parse(count.Value, CultureInfo.InvariantCulture)
                            * char.ToLowerInvariant(unit.Value[0]) switch
                            {
                                's' => 1,
                                'm' => 60,
                                'h' => 3_600,
                                'd' => 86_400,
                                _ => 604_800,
                            }
                    )
                    .Sum()
                    is < 1e9
                        and var seconds
                    ? Duration.FromSeconds(Math.Round(seconds))
                : null
        : null;

    /// <summary>The file, line and name of a key, which may be dotted.</summary>
    public string Place(string key)
    {
        var found = key.Split('.')
            .Aggregate(
                (Node: node, IsWhole: true),
                (at, name) => at.IsWhole && at.Node.Table?.GetValueOrDefault(name) is { } child ? (child, true) : (at.Node, false)
            );
        return $"{source}, line {found.Node.Line}, {prefix}{key}";
    }

    public void Problem(string key, string text) => findings.Problem($"{Place(key)}: {text}");

    public bool Has(string key) => Get(key) is not null;

    /// <summary>Records a problem for each of the keys that is absent.</summary>
    public Section Requires(params ReadOnlySpan<(string Key, string Example)> keys)
    {
        foreach (var (key, example) in keys)
        {
            if (!Has(key))
                Problem(key, $"this is missing. Set it, for example to {example}.");
        }
        return this;
    }

    public Section Table(string key)
    {
        var found = Read(key, "a table of settings", value => value as OrderedDictionary<string, Node>) is null ? null : Get(key);
        return Adopt(found ?? Node.EmptyTable(node.Line), key);
    }

    /// <summary>A list of tables. A single one counts as a list of one. Those that are read later must each be finished then.</summary>
    public List<Section> Tables(string key, bool areReadLater = false)
    {
        var items = Items(key);
        if (items.Find(item => item.Table is null) is { } wrong)
            Problem(key, $"found {Describe(wrong.Value)}, expected a list of tables.");
        return
        [
            .. items
                .Where(item => item.Table is not null)
                .Select(item => areReadLater ? new(item, source, findings, $"{prefix}{key}.") : Adopt(item, key)),
        ];
    }

    /// <summary>Text. A whole number counts, since ids often look like one.</summary>
    public string? Text(string key) => Read(key, "text in quotes", AsText);

    public List<T> List<T>(string key, string expected, Func<string, T?> parse)
    {
        List<T> values = [];
        foreach (var item in Items(key))
        {
            if (AsText(item.Value) is { } text && parse(text) is { } value)
                values.Add(value);
            else
                Problem(key, $"found {Describe(item.Value)}, expected {expected}.");
        }
        return values;
    }

    public T? Parsed<T>(string key, string expected, Func<string, T?> parse) =>
        Read(key, expected, value => AsText(value) is { } text ? parse(text) : default);

    public double? Number(string key) => Read(key, "a number", AsNumber);

    public int? Whole(string key) =>
        Read(
            key,
            "a whole number",
            value => AsNumber(value) is { } number && number % 1 == 0 && Math.Abs(number) <= int.MaxValue ? (int?)number : null
        );

    public bool? Flag(string key) => Read(key, "true or false", value => value as bool?);

    public Duration? Span(string key) => Parsed(key, "a duration in quotes, such as \"90s\", \"10m\" or \"1h30m\"", ParseDuration);

    public T? Choice<T>(string key, params (string Name, T Value)[] choices)
        where T : struct =>
        Parsed(
            key,
            $"one of {string.Join(", ", choices.Select(choice => $"\"{choice.Name}\""))}",
            text =>
                choices
                    .Where(choice => choice.Name.Equals(text, StringComparison.OrdinalIgnoreCase))
                    .Select(choice => (T?)choice.Value)
                    .FirstOrDefault()
        );

    public Instant? Time(string key, DateTimeZone zone)
    {
        try
        {
            return Text(key) is { } text ? TimeText.Instant(text, zone, Place(key)) : null;
        }
        catch (BadInputException error)
        {
            findings.Problem(error.Message);
            return null;
        }
    }

    /// <summary>Reports the keys that nobody asked for, here and below, and throws if anything was wrong.</summary>
    public void Finish()
    {
        ReportUnknown();
        findings.ThrowIfAny();
    }

    private static string? AsText(object? value) =>
        value is double number && number % 1 == 0 ? number.ToString("F0", CultureInfo.InvariantCulture) : (value as string)?.Trim();

    private static double? AsNumber(object? value) =>
        (value is string text && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) ? parsed : value)
            is double number
        && double.IsFinite(number)
            ? number
            : null;

    private static string Describe(object? value) =>
        value switch
        {
            List<Node> => "a list",
            OrderedDictionary<string, Node> => "a table",
            _ => Findings.Quote(Convert.ToString(value, CultureInfo.InvariantCulture)),
        };

    [GeneratedRegex(
        @"^(?:\s*(?<count>[0-9]{1,9}(?:\.[0-9]+)?)\s*(?<unit>s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:(?:ou)?rs?)?|d(?:ays?)?|w(?:eeks?)?))+\s*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex DurationParts();

    private Node? Get(string key)
    {
        if (!asked.Contains(key))
            asked.Add(key);
        return node.Table?.GetValueOrDefault(key) is { Value: not null } found ? found : null;
    }

    private List<Node> Items(string key) =>
        Get(key) switch
        {
            null => [],
            { Value: List<Node> list } => list,
            var single => [single],
        };

    private T? Read<T>(string key, string expected, Func<object?, T?> convert)
    {
        if (Get(key) is not { } found)
            return default;
        var value = convert(found.Value);
        if (value is null)
            Problem(key, $"found {Describe(found.Value)}, expected {expected}.");
        return value;
    }

    private Section Adopt(Node child, string key)
    {
        children.Add(new(child, source, findings, $"{prefix}{key}."));
        return children[^1];
    }

    private void ReportUnknown()
    {
        foreach (var (key, value) in node.Table?.Where(entry => !asked.Contains(entry.Key, StringComparer.OrdinalIgnoreCase)) ?? [])
            findings.Problem(
                $"{source}, line {value.Line}: {Findings.Quote(prefix + key)} is an unknown key. Remove it, or use one of: {string.Join(", ", asked)}."
            );
        children.ForEach(child => child.ReportUnknown());
    }
}
