using System.Text.RegularExpressions;

namespace MovingEdge.Data.Tables;

/// <summary>Numbers as people write them: with a decimal point or comma, and thousands parted by the other, a space or an apostrophe.</summary>
internal static partial class NumberText
{
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Gaps = new HashSet<string>(StringComparer.OrdinalIgnoreCase)
    {
        "",
        "nan",
        "-nan",
        "n/a",
        "na",
        "n.a.",
        "#n/a",
        "<na>",
        "null",
        "none",
        "nil",
        "-",
        "--",
        "–",
        "—",
        "\\N",
    }.GetAlternateLookup<ReadOnlySpan<char>>();

    public static bool IsGap(ReadOnlySpan<char> text) => Gaps.Contains(text);

    /// <summary>Whether it is like 1.234 or 1,234, which is a thousand times larger under the other convention.</summary>
    public static bool IsAmbiguous(ReadOnlySpan<char> text) =>
        text.Length is >= 5 and <= 8
        && text[^4] is '.' or ','
        && !text[^3..].ContainsAnyExceptInRange('0', '9')
        && text[..^4].TrimStart("+-") is [>= '1' and <= '9', ..] and { Length: <= 3 } whole
        && !whole.ContainsAnyExceptInRange('0', '9');

    /// <summary>The decimal mark that a number proves its file to use, if it proves one.</summary>
    public static char? DecimalMark(ReadOnlySpan<char> text) =>
        !text.ContainsAny('.', ',') || IsAmbiguous(text) ? null
        : WithPoint().IsMatch(text) ? '.'
        : WithComma().IsMatch(text) ? ','
        : null;

    /// <summary>The number, NaN for a gap, or null. Without a <paramref name="mark"/>, an ambiguous point is a decimal point.</summary>
    public static double? Parse(ReadOnlySpan<char> text, char? mark)
    {
        if (mark != ',' && double.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number))
            return number;
        if (IsGap(text))
            return double.NaN;

        var written = text.ToString().Replace('−', '-').TrimStart('\'');
        mark ??= WithPoint().IsMatch(written) ? '.' : ',';
        return
            (mark == '.' ? WithPoint() : WithComma()).IsMatch(written)
            && double.TryParse(
                string.Concat(written.Where(c => c == mark || char.IsAsciiLetterOrDigit(c) || c is '+' or '-')).Replace(',', '.'),
                Plain,
                CultureInfo.InvariantCulture,
                out number
            )
            ? number
            : null;
    }

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([,'’\s][0-9]{3})+|[1-9][0-9]?(,[0-9]{2})+,[0-9]{3})(\.[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[+-]?([0-9]*|[1-9][0-9]{0,2}([.'’\s][0-9]{3})+)(,[0-9]*)?([eE][+-]?[0-9]+)?$")]
    private static partial Regex WithComma();
}
