using System.Text;
using MovingEdge.Data.Tables;
using static MovingEdge.Tests.Input.BinaryTables;

namespace MovingEdge.Tests.Input;

/// <summary>Every way of saving the same demand reads the same, or is refused with its cause.</summary>
public sealed class TableTests : IDisposable
{
    private const string Sites = "id,lat,lon,capacity\n007,45.4,9.1,10\nCafé,45.5,9.2,10\n";
    private const string Clean =
        "time,007,Café\n2025-01-13T00:00:00+01:00,1.5,1234.25\n2025-01-13T00:10:00+01:00,2,\n2025-01-13T00:20:00+01:00,0,6\n";

    private readonly Folder folder = new();

    public static TheoryData<string> Variants =>
        [
            Clean,
            Clean.Replace("\n", "\r\n"),
            Clean.Replace('\n', '\r'),
            Clean.TrimEnd(),
            Clean.Replace(',', '\t'),
            Clean.Replace(",", " , "),
            "sep=;\n" + Clean.Replace(',', ';').Replace('.', ','),
            Clean.Replace(',', ';').Replace("1234.25", "1.234,25"),
            Clean.Replace("1234.25", "\"1,234.25\""),
            "Demand export, January\n\n" + Clean.Replace("6\n", "6\n,,\n\nTotal,3.5,1240.25\n"),
            "# a comment\n" + Clean + "# another\n",
            Clean + Clean,
            Clean.Replace("time,007,Café", " TimeStamp ,7,CAFE\u0301"),
            Clean.Replace("time", "Zeit"),
            Clean.Replace("2,\n", "2,N/A\n"),
            Clean.Replace("2,\n", "2,NaN\n"),
            "Café,007,time\n6,0,2025-01-12T23:20Z\n1234.25,1.5,2025-01-12 18:00-05:00\ntime,007,Café\n2025-01-13 00:10,2,\n",
            Times("13/01/2025 00:00", "13/01/2025 00:10", "13/01/2025 0:20"),
            Times("1/13/25 12:00 AM", "1/13/25 12:10 AM", "1/13/25 12:20 AM"),
            Times("13.01.2025 00:00", "13-Jan-2025 00:10", "\"Jan 13, 2025 00:20\""),
            Times("1736722800", "1736723400000", "1736724000000000000"),
            "Time (UTC+02:00),007,Café\n2025-01-13 01:00,1.5,1234.25\n2025-01-13 01:10,2,\n2025-01-13 01:20,0,6\n",
            Times("2025-01-13 00:00:00 CET", "2025-01-12 23:10:00 UTC", "2025-01-13 00:20 CET"),
            "Date,Hour,007,Café\n2025-01-13,0,1.5,1234.25\n2025-01-13,00:10,2\n2025-01-13,00:20,0,6\n",
            Times("2025011300", "202501130010", "20250113002000"),
            Clean.Replace("Café", "Café,Remarks").Replace(",6", ",6,\"two\nlines, \"\"quoted\"\"\""),
            Times("45670", "45670.00694444", "45670.0138889"),
            Times("2025-01-12T23:59:58", "2025-01-13T00:10:03.5", "2025-01-13T00:19:57"),
            "unique_id,ds,y\nCafé,2025-01-13 00:20,6\n007,2025-01-13 00:00,1.5\n007,2025-01-13 00:10,2\n007,2025-01-13 00:20,0\nCafé,2025-01-13 00:00,1234.25\n",
            "Date,Time,007,Café\n2025-01-13,00:00,1.5,1234.25\n2025-01-13,00:10,2\n2025-01-13,00:20,0,6\n",
        ];

    [Theory]
    [MemberData(nameof(Variants))]
    public void Text_variant_reads_like_the_clean_file(string text) => AssertClean(Load(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    public void Encoding_is_told_from_the_bytes(string name, bool hasMark) =>
        AssertClean(Load([.. hasMark ? TextFile.Find(name)!.GetPreamble() : [], .. TextFile.Find(name)!.GetBytes(Clean)]));

    [Fact]
    public void Gzip_reads_the_same_unless_it_is_cut_short()
    {
        AssertClean(Load(Gzip(Encoding.UTF8.GetBytes(Clean), 1)));
        Assert.Contains(
            "cut short",
            Assert.Throws<BadInputException>(() => Load(Gzip(Encoding.UTF8.GetBytes(Clean), 1)[..^12])).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Parquet_reads_the_same() => AssertClean(Load(await ParquetFile()));

    [Fact]
    public void Workbook_reads_the_same() => AssertClean(Load(Workbook()));

    [Fact]
    public void Overlapping_files_read_as_one()
    {
        var lines = Clean.Split('\n');
        folder.Write("parts/a.csv", string.Join('\n', lines[..3]));
        folder.Write("parts/b.csv", string.Join('\n', [lines[0], .. lines[2..]]));
        AssertClean(Load("", Folder.Settings.Replace("demand.csv", "parts/*.csv")));
    }

    [Theory]
    [InlineData("1.5,", "-1.5,", "line 2, column 2 (007): found '-1.5', expected a demand of zero or more")]
    [InlineData("1.5,", "Infinity,", "found 'Infinity'")]
    [InlineData("1.5,", "1,5,", "line 2: found 4 cells")]
    [InlineData("Café", "Bar", "line 1, column 3 (Bar): found 'Bar', expected the id of a site")]
    [InlineData("2025-01-13T00:10", "2025-02-30T00:10", "line 3, column 1 (time)")]
    [InlineData("2025-01-13T00:10:00+01:00", "2025-03-30T02:10", "the clocks skip")]
    [InlineData("2025-01-13T00:10:00+01:00", "01/02/2025 00:10", "input.date_order")]
    [InlineData("00:10:00+01:00", "00:10:00 EST", "it names another zone")]
    [InlineData("00:10:00", "00:00:00", "The rows disagree")]
    [InlineData("2025-01-13T00:20", "2125-01-13T00:20", "ten years")]
    [InlineData(Clean, "time;007;Café\n2025-01-13 00:00;1,234;5\n2025-01-13 00:10;7;5", "input.decimal")]
    [InlineData(Clean, "time,007\n2025-01-13 00:00,1\n2025-01-13 00:10,1", "site 'Café' has no demand")]
    [InlineData(Clean, "time,007,Café\n2025-01-13 00:00,1,1\n2025-01-13 01:00,1,1", "Set step = \"1h\"")]
    [InlineData(Clean, "time,site,demand,note\n2025-01-13 00:00,007,1,19\" rack\n2025-01-13 00:00,Café,1,", "line 2: a quotation mark")]
    [InlineData(Clean, "time,site,demand,note\n2025-01-13 00:00,007,1,19\" rack\n2025-01-13 00:00,Café,1,19\"", "line 2: a quotation mark")]
    [InlineData(Clean, "time\t007\tCafé\n2025-01-13 00:00\t1.234\t5\n2025-01-13 00:10\t7\t5", "input.decimal")]
    [InlineData(Clean, "time;site;demand;version\n2025-01-13 00:00;007;1.234;2.1\n2025-01-13 00:00;Café;5;2.1", "input.decimal")]
    [InlineData(Clean, "", "expected a header")]
    public void Bad_or_ambiguous_demand_is_refused_with_its_place(string from, string to, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Load(Clean.Replace(from, to))).Message, StringComparison.Ordinal);

    [Fact]
    public void Several_problems_are_reported_together() =>
        Assert.Equal(2, Assert.Throws<BadInputException>(() => Load(Clean.Replace("1.5", "x").Replace(",6", ",-6"))).Problems.Count);

    [Fact]
    public void Empty_path_to_forecasts_is_refused_and_not_passed_over() =>
        Assert.Contains(
            "policy.forecasts: found nothing",
            Assert.Throws<BadInputException>(() => Load(Clean, Folder.Settings + "policy.forecasts = \"\"")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Settings_decide_what_is_ambiguous()
    {
        var file = Load(
            "time;007;Café\n01/02/2025 00:00;1,234;5\n01/02/2025 00:10;7;5",
            Folder.Settings + "input = { decimal = \",\", date_order = \"dmy\" }"
        );
        Assert.Equal(("2025-02-01 00:00", 1.234), (file.Scenario.Timeline.Local(file.Demand.Start), file.Demand[file.Demand.Start, 0]));
    }

    [Theory]
    [InlineData("mean", 2, 5)]
    [InlineData("max", 3, 5)]
    [InlineData("sum", 4, double.NaN)]
    public void Finer_samples_follow_the_stated_rule(string rule, double first, double second)
    {
        var file = Load(
            "time,007,Café\n2025-01-13 00:00,1,0\n2025-01-13 00:05,3,0\n2025-01-13 00:10,5,0\n2025-01-13 00:15,,0\n",
            Folder.Settings + $"input.aggregate = \"{rule}\""
        );
        Assert.Equal([first, 0, second, 0], Values(file));
    }

    [Fact]
    public void Sum_counts_a_jittered_repeat_once()
    {
        var rows = Enumerable.Range(0, 12).Select(i => $"2025-01-13 00:{5 * i:00},1,0\n");
        var file = Load($"time,007,Café\n{string.Concat(rows)}2025-01-13 00:05:02,1,0\n", Folder.Settings + "input.aggregate = \"sum\"");
        Assert.All(file.Demand.Observed(0), demand => Assert.Equal(2, demand));
    }

    [Fact]
    public void Empty_rows_at_the_end_do_not_move_the_plan_into_the_future()
    {
        Load(Clean + "2025-01-13T00:30:00+01:00,,\n2025-01-13T00:40:00+01:00,,\n");
        Assert.Equal("2025-01-13T00:30:00+01:00", (string?)folder.Run("plan", folder["scenario.toml"], "--json").Json["time"]);
    }

    [Theory]
    [InlineData(3, 30, false)]
    [InlineData(10, 26, false)]
    [InlineData(10, 26, true)]
    public void Local_times_run_through_a_clock_change(int month, int day, bool isNewestFirst)
    {
        var timeline = new Timeline(
            Instant.FromUtc(2025, month, day - 1, 22, 0),
            Duration.FromMinutes(10),
            DateTimeZoneProviders.Tzdb["Europe/Rome"]
        );
        var rows = Enumerable.Range(0, 40).Select(step => $"{timeline.Local(new(step))},{step},7");
        Assert.Equal(
            Enumerable.Range(0, 40).SelectMany(step => new double[] { step, 7 }),
            Values(Load($"time,007,Café\n{string.Join('\n', isNewestFirst ? rows.Reverse() : rows)}"))
        );
    }

    [Fact]
    public void Endless_line_and_huge_decompressed_size_are_refused()
    {
        Assert.Contains(
            "a line is longer",
            Assert.Throws<BadInputException>(() => Load(Clean + new string('1', 20_000_000))).Message,
            StringComparison.Ordinal
        );
        using var bomb = InputFile.Open(folder.Write("bomb.gz", Gzip(new byte[1 << 20], 140)));
        Assert.Contains(
            "unpacks to over 128 MB",
            Assert.Throws<BadInputException>(() => bomb.CopyTo(Stream.Null)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void What_is_written_reads_back_and_cannot_run_as_a_formula() =>
        Seeded.Check(
            60,
            random =>
            {
                string[] ids =
                [
                    .. Enumerable
                        .Range(0, 3)
                        .Select(i =>
                            $"{random.Pick("=", "+", "-", "@", "'", "'=", "0", "é", "#", "\"", "<b>")}{random.Pick("", ",", ";", "\"", " x", "1+1", "\n")}{i}"
                        ),
                ];
                var scenario = Cases.Plain(3, 1) with
                {
                    Sites = new(ids.Select(id => new Site(id, new(45 + random.NextDouble(), 9), 100 * random.NextDouble(), 100))),
                };
                var demand = Cases.Demand(
                    6,
                    3,
                    (step, _) => step == 2 ? double.NaN : random.Pick(0, 1.234, 1e-7, 1e12 * random.NextDouble())
                );
                var file = ScenarioFile.Load(ScenarioWriter.Write(folder["written"], scenario, demand, "Random."));
                Assert.Equal(
                    scenario.Sites.Select(site => (site.Id, site.Position, site.Capacity(0))),
                    file.Scenario.Sites.Select(site => (site.Id, site.Position, site.Capacity(0)))
                );
                Assert.True(file.Demand.Continues(demand));
                Assert.All(ids, id => Assert.DoesNotMatch("^[=+@-]", Csv.Guard(id)));
            }
        );

    [Fact]
    public async Task Mangled_bytes_never_crash_a_reader()
    {
        byte[][] demands = [Encoding.UTF8.GetBytes(Clean), Gzip(Encoding.UTF8.GetBytes(Clean), 1), Workbook(), await ParquetFile()];
        var state = """{ "units": [{ "name": "1", "site": "007", "pins": [{ "site": "Café", "from": "2025-01-13T03:00" }] }] }""";
        var refused = 0;
        Seeded.Check(
            900,
            random =>
            {
                (string Name, byte[] Bytes)[] files =
                [
                    ("demand.csv", random.Pick(demands)),
                    (
                        "scenario.toml",
                        Encoding.UTF8.GetBytes(
                            Folder.Settings
                                + "travel = \"travel.csv\"\n[[events]]\nsite = \"007\"\nfrom = 2025-01-13T01:00:00\nuntil = 2025-01-14\nadd = 5"
                        )
                    ),
                    ("sites.csv", Encoding.UTF8.GetBytes(random.Pick(Sites, ScenarioTests.GeoJson))),
                    ("travel.csv", Encoding.UTF8.GetBytes(",007,Café\n007,0,5\nCafé,7,0")),
                    ("state.json", Encoding.UTF8.GetBytes(state)),
                ];
                var victim = random.Pick(0, 0, 0, 1, 1, 2, 3, 4);
                List<byte> bytes = [.. files[victim].Bytes];
                for (var edits = random.Next(1, 4); edits > 0; edits--)
                {
                    var at = random.Next(bytes.Count);
                    bytes.RemoveRange(at, Math.Min(bytes.Count - 1 - at, random.Pick(0, 1, 1, 1, 30)));
                    bytes.Insert(at, random.Pick((byte)random.Next(256), (byte)random.Pick([.. "0159,.\"\n[]{}=-e"])));
                }
                foreach (var (i, (name, content)) in files.Index())
                    folder.Write(name, i == victim ? [.. bytes] : content);
                var error = Record.Exception(() =>
                    FleetStateFile.Load(folder["state.json"], ScenarioFile.Load(folder["scenario.toml"]).Scenario)
                );
                Assert.True(error is null or BadInputException, error?.ToString());
                refused += error is null ? 0 : 1;
            }
        );
        Assert.InRange(refused, 400, 890);
    }

    public void Dispose() => folder.Dispose();

    private static string Times(string first, string second, string third) =>
        $"time,007,Café\n{first},1.5,1234.25\n{second},2,\n{third},0,6\n";

    private static double[] Values(ScenarioFile file) =>
        [.. file.Demand.Start.Until(file.Demand.End).SelectMany(step => file.Demand.Row(step).ToArray())];

    private static void AssertClean(ScenarioFile file)
    {
        Assert.Equal(Expected, Values(file));
        Assert.Equal("2025-01-13T00:00:00+01:00", file.Scenario.Timeline.Iso(file.Demand.Start));
    }

    private ScenarioFile Load(string demand, string settings = Folder.Settings) => Load(Encoding.UTF8.GetBytes(demand), settings);

    private ScenarioFile Load(byte[] demand, string settings = Folder.Settings)
    {
        folder.Write("sites.csv", Sites);
        folder.Write("demand.csv", demand);
        return ScenarioFile.Load(folder.Write("scenario.toml", settings));
    }
}
