using System.Text.RegularExpressions;

namespace MovingEdge.Data.Tables;

/// <summary>A time as it was written: the clock's reading, and its offset or a zone's abbreviation such as CEST if it had one.</summary>
internal readonly record struct WrittenTime(LocalDateTime Local, Offset? Offset, string Abbreviation = "")
{
    /// <summary>The instants that it can mean: two in the hour that a clock change repeats, none in the hour that one skips.</summary>
    public Instant[] In(DateTimeZone zone) =>
        Offset is { } offset
            ? [Local.WithOffset(offset).ToInstant()]
            : zone.MapLocal(Local) switch
            {
                { Count: 0 } => [],
                var mapping => [.. new[] { mapping.First(), mapping.Last() }.Where(Fits).Select(time => time.ToInstant()).Distinct()],
            };

    private bool Fits(ZonedDateTime time) =>
        Abbreviation.Length == 0 || time.GetZoneInterval().Name.Equals(Abbreviation, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Times as exports write them: ISO 8601, day-first, month-first, with month names, since the epoch, or as a spreadsheet's day count.</summary>
internal static partial class TimeText
{
    private const string Clock =
        @"(?:(?:T|,?\s+|_)(?<hour>\d{1,2})[:.]?(?<minute>\d\d)(?:[:.]?(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?\s*(?<half>[AP]M)?)?"
        + @"\s*(?:(?<zone>Z|(?:UTC|GMT)?(?:(?<sign>[+-])(?<zh>\d\d?):?(?<zm>\d\d)?)?)|(?<=\s)(?<abbreviation>[A-Z]{2,4}T))$";

    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    /// <summary>A time in a scenario, a flag or a request. Without an offset it is in the zone, and must mean one instant there.</summary>
    public static Instant Instant(string text, DateTimeZone zone, string place) =>
        (IsoFirst().IsMatch(text.Trim()) ? Parse(text.Trim(), () => true)?.In(zone) : null) switch
        {
            [var instant] => instant,
            [] => throw new BadInputException(
                $"{place}: {Findings.Quote(text)} does not exist in {zone.Id}, where the clocks skip it or go by another name. Give another time, or an offset."
            ),
            [_, _] => throw new BadInputException(
                $"{place}: {Findings.Quote(text)} happens twice in {zone.Id}, where the clocks go back. Add its offset, such as +01:00."
            ),
            _ => throw new BadInputException(
                $"{place}: found {Findings.Quote(text)}, expected an ISO 8601 time such as 2025-05-31T14:10 or 2025-05-31T12:10Z."
            ),
        };

    /// <summary>The offset in a column's name, as in "time_utc" or "Time (UTC+02:00)".</summary>
    public static Offset? OffsetIn(string header) =>
        NamedOffset().Match(header) is { Success: true } match && Part(match, "zh") < 15 ? OffsetOf(match) : null;

    /// <summary>What a date such as 31/05/2025 proves about its file.</summary>
    public static bool? IsDayFirst(ReadOnlySpan<char> text) =>
        text.Length is >= 6 and < 64 && text[..3].ContainsAny('/', '-') && YearLast().Match(text.ToString()) is { Success: true } match
            ? (Part(match, "a"), Part(match, "b")) switch
            {
                ( > 12, <= 12) => true,
                ( <= 12, > 12) => false,
                _ => null,
            }
            : null;

    public static WrittenTime? Parse(ReadOnlySpan<char> span, Func<bool> isDayFirst)
    {
        if (span.Length > 64)
            return null;
        var text = span.ToString();
        try
        {
            return (Written(text, isDayFirst) ?? Counted(text)) is { Local.Year: >= 1900 and <= 2200 } time ? time : null;
        }
        catch (Exception error) when (error is ArgumentException or OverflowException or FormatException)
        {
            return null;
        }
    }

    private static WrittenTime? Written(string text, Func<bool> isDayFirst)
    {
        if (IsoFirst().Match(text) is { Success: true } iso)
            return At(new(Part(iso, "year"), Part(iso, "month"), Part(iso, "day")), iso);
        if (YearLast().Match(text) is { Success: true } dated)
        {
            // Only day-first countries write dates with dots.
            var (a, b) = (Part(dated, "a"), Part(dated, "b"));
            var dayFirst = dated.Groups["mark"].Value == "." || (a == b && a > 12) || isDayFirst();
            return At(new(Year(dated), dayFirst ? b : a, dayFirst ? a : b), dated);
        }
        return Named().Match(text) is { Success: true } named
            ? At(
                new(
                    Year(named),
                    DateTime.ParseExact(named.Groups["name"].Value[..3], "MMM", CultureInfo.InvariantCulture).Month,
                    Part(named, "day")
                ),
                named
            )
            : null;
    }

    /// <summary>The size of the number tells its unit: days since 1899, or seconds to nanoseconds since 1970.</summary>
    private static WrittenTime? Counted(string text)
    {
        if (!double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
            return null;
        if (number is > 20_000 and < 100_000)
            return new(new LocalDateTime(1899, 12, 30, 0, 0).PlusSeconds((long)Math.Round(number * 86_400)), null);
        var milliseconds = number switch
        {
            < 1e8 => double.NaN,
            < 1e11 => number * 1e3,
            < 1e14 => number,
            < 1e17 => number / 1e3,
            _ => number / 1e6,
        };
        return milliseconds < 1e13
            ? new(NodaTime.Instant.FromUnixTimeMilliseconds((long)Math.Round(milliseconds)).InUtc().LocalDateTime, Offset.Zero)
            : null;
    }

    private static WrittenTime? At(LocalDate date, Match match)
    {
        var (hour, half) = (Part(match, "hour"), match.Groups["half"].Value.ToUpperInvariant());
        if (half.Length > 0 && hour > 12)
            return null;
        hour = half.Length == 0 ? hour : (hour % 12) + (half == "PM" ? 12 : 0);
        var milliseconds = int.Parse(match.Groups["fraction"].Value.PadRight(3, '0')[..3], CultureInfo.InvariantCulture);
        var local = (hour, Part(match, "minute"), Part(match, "second")) is (24, 0, 0)
            ? date.PlusDays(1).AtMidnight()
            : date + new LocalTime(hour, Part(match, "minute"), Part(match, "second"), milliseconds);
        return new(local, match.Groups["zone"].Length == 0 ? null : OffsetOf(match), match.Groups["abbreviation"].Value);
    }

    private static Offset OffsetOf(Match match) =>
        Offset.FromSeconds((match.Groups["sign"].Value is "-" or "−" ? -1 : 1) * ((Part(match, "zh") * 3600) + (Part(match, "zm") * 60)));

    private static int Part(Match match, string name) =>
        match.Groups[name] is { Success: true } part ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static int Year(Match match) => Part(match, "year") is var year && year < 100 ? 2000 + year : year;

    [GeneratedRegex(
        @"^(?:(?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})|(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2}))"
            + Clock
            + @"|^(?<year>20\d\d)(?<month>\d\d)(?<day>\d\d)(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?$"
            + @"|^(?<year>20[0-3]\d)(?<month>0[1-9]|1[0-2])(?<day>0[1-9]|[12]\d|3[01])(?<hour>[01]\d|2[0-3])$",
        Options
    )]
    private static partial Regex IsoFirst();

    [GeneratedRegex(@"^(?<a>[0-9]{1,2})(?<mark>[-/.])(?<b>[0-9]{1,2})\k<mark>(?<year>[0-9]{4}|[0-9]{2})" + Clock, Options)]
    private static partial Regex YearLast();

    [GeneratedRegex(
        @"^(?:[a-z]{3,9},\s+)?(?:(?<day>\d\d?)[-\s](?<name>[a-z]{3,9})\.?|(?<name>[a-z]{3,9})\.?\s+(?<day>\d\d?),?)[-\s](?<year>\d{4}|\d\d)"
            + Clock,
        Options
    )]
    private static partial Regex Named();

    [GeneratedRegex(@"(?:UTC|GMT)\s*(?:(?<sign>[-+−])\s*(?<zh>[0-9]{1,2}):?(?<zm>[0-9]{2})?)?", Options)]
    private static partial Regex NamedOffset();
}
