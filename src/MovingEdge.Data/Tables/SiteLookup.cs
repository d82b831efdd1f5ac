namespace MovingEdge.Data.Tables;

/// <summary>Finds sites by the ids in other files, which a spreadsheet may have recased or stripped of leading zeros.</summary>
internal sealed class SiteLookup(IReadOnlyList<string> ids, Findings findings)
{
    // macOS writes an accent apart from its letter. string.Normalize would join them, but it needs ICU, which the tool runs without.
    private static readonly (char Mark, string Plain, string Marked)[] Accents =
    [
        ('\u0300', "aeiou", "àèìòù"),
        ('\u0301', "aeiouycnsz", "áéíóúýćńśź"),
        ('\u0302', "aeiou", "âêîôû"),
        ('\u0303', "ano", "ãñõ"),
        ('\u0306', "ag", "ăğ"),
        ('\u0308', "aeiouy", "äëïöüÿ"),
        ('\u030A', "au", "åů"),
        ('\u030B', "ou", "őű"),
        ('\u030C', "cdenrstz", "čďěňřšťž"),
        ('\u0327', "cst", "çşţ"),
        ('\u0328', "ae", "ąę"),
    ];

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> seen = ids.Index()
        .ToDictionary(site => site.Item, site => site.Index)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly ILookup<string, int> byLooseId = ids.Index().ToLookup(site => Loose(site.Item), site => site.Index);
    private readonly HashSet<string> unknown = [];

    public IReadOnlyList<string> Ids => ids;

    /// <summary>An id as it is kept: unguarded, and with its accents composed.</summary>
    public static string Clean(ReadOnlySpan<char> text)
    {
        var id = Csv.Unguard(text).ToString();
        foreach (var (mark, plain, marked) in text.ContainsAnyInRange('\u0300', '\u036F') ? Accents : [])
        {
            foreach (var (letter, composed) in $"{plain}{plain.ToUpperInvariant()}".Zip($"{marked}{marked.ToUpperInvariant()}"))
                id = id.Replace($"{letter}{mark}", $"{composed}", StringComparison.Ordinal);
        }
        return id;
    }

    public bool Knows(string text) => text.Length > 0 && (seen.ContainsKey(Clean(text)) || byLooseId[Loose(Clean(text))].Count() == 1);

    /// <summary>The site's index, or −1.</summary>
    public int Find(ReadOnlySpan<char> text)
    {
        if (text is not ['\'', ..] && seen.TryGetValue(text, out var site))
            return site;
        var id = Clean(text);
        if (!seen.TryGetValue(id, out site))
        {
            site = seen[id] = byLooseId[Loose(id)].ToList() is [var only] ? only : -1;
            if (site >= 0)
                findings.Note($"Took {Findings.Quote(id)} for site '{ids[site]}'.");
        }
        return site;
    }

    /// <summary>The site's index; or −1, with one problem for each id that matches no site.</summary>
    public int Require(Table table, int column, ReadOnlySpan<char> text, string remedy = "Correct it, or add the site")
    {
        var site = Find(text);
        if (site < 0 && unknown.Add(text.ToString()))
            findings.Problem(
                $"{table.Place(column)}: found {Findings.Quote(text)}, expected the id of a site, such as '{ids[0]}'. {remedy}."
            );
        return site;
    }

    private static string Loose(string id) =>
        (id.EndsWith(".0", StringComparison.Ordinal) ? id[..^2] : id) is var whole && whole.Length > 0 && whole.All(char.IsAsciiDigit)
            ? whole.TrimStart('0').PadLeft(1, '0')
            : id.ToUpperInvariant().Replace('\u00A0', ' ');
}
