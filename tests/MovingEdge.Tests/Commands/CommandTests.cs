using System.Globalization;

namespace MovingEdge.Tests.Commands;

public sealed class CommandTests : IDisposable
{
    private const string Quick = "[training]\nepochs = 1\nhidden = 4\nsamples = 3\n";

    private readonly Folder folder = new();

    [Theory]
    [InlineData("calibrated")]
    [InlineData("sp")]
    public void Plan_with_its_state_carried_on_gives_the_backtests_orders(string policy)
    {
        var scenario = folder.City("[training]\nepochs = 30\nhidden = 8\nlearning_rate = 0.03\n");
        Assert.Equal(0, folder.Run("backtest", scenario, "--policy", policy, "--out", folder["out"]).Code);
        var rows = File.ReadAllLines(folder[$"out/orders-{policy}.csv"]);
        Assert.Equal(("time,unit,mode,site", 1 + (72 * 2)), (rows[0], rows.Length));
        Assert.Contains(rows.Take(49), row => row.Contains("transit", StringComparison.Ordinal));
        foreach (var step in rows.Skip(1).Chunk(2).Take(24))
        {
            var (time, state) = (step[0].Split(',')[0], folder["state.json"]);
            var plan = folder
                .Run(
                    [
                        "plan",
                        scenario,
                        "--policy",
                        policy,
                        "--at",
                        time,
                        "--next-state",
                        state,
                        "--json",
                        .. File.Exists(state) ? ["--state", state] : Array.Empty<string>(),
                    ]
                )
                .Json;
            Assert.Equal(step, plan["orders"]!.AsArray().Select(order => $"{time},{order!["unit"]},{order["mode"]},{order["site"]}"));
        }
    }

    [Fact]
    public void Backtest_json_adds_up()
    {
        var result = folder.Run("backtest", folder.City(), "--json", "--out", folder["out"]).Json;
        Assert.Equal((72, "calibrated"), ((int)result["steps"]!, (string?)result["policies"]![0]!["name"]));
        Assert.True(JsonNode.DeepEquals(result, JsonNode.Parse(File.ReadAllText(folder["out/summary.json"]))));
        Assert.All(
            result["policies"]!.AsArray(),
            policy =>
            {
                double Of(string name) => (double)policy![name]!;
                Assert.Equal(Of("utility") - Of("penalty") - Of("cost"), Of("profit"), 1e-6);
                Assert.Equal(Of("excess") * 5 / 72, Of("penalty"), 1e-6);
                Assert.Equal((double)result["hindsight_bound"]! - Of("profit"), Of("regret"), 1e-6);
            }
        );
    }

    [Fact]
    public void Saved_model_forecasts_like_a_fresh_one_and_a_damaged_one_is_refused()
    {
        var (scenario, model) = (folder.City(Quick), folder["city.model"]);
        Assert.Equal(0, folder.Run("train", scenario, "--out", model).Code);
        Assert.Equal(
            folder.Run("forecast", scenario, "--forecaster", "blstm", "--json").Out,
            folder.Run("forecast", scenario, "--model", model, "--json").Out
        );
        folder.Run("forecast", scenario, "--model", model, "--at", "2025-05-07T00:00").IsRefusedWith("so it has seen");

        var bytes = File.ReadAllBytes(model);
        bytes[^50] ^= 1;
        folder
            .Run("plan", scenario, "--model", folder.Write("bad.model", bytes))
            .IsRefusedWith("bad.model", "checksum", "moving-edge train");
        bytes[8] = 2;
        folder.Run("plan", scenario, "--model", folder.Write("new.model", bytes)).IsRefusedWith("format version 2");
    }

    [Theory]
    [InlineData("backtest --policy best", "calibrated, sp, spm, mp, lp, gd, rl, reactive, st, none")]
    [InlineData("evaluate --forecaster best", "calibrated, blstm, lstm, last, yesterday")]
    [InlineData("plan --policy sp --at 2025-05-05T12:00", "Too little history to train blstm")]
    [InlineData("plan --at 2025-05-12T12:30", "no step starts at")]
    [InlineData("plan --why 9:homes-1", "There is no unit '9'")]
    [InlineData("plan --units many", "--units")]
    [InlineData("plan --horizon 49", "--horizon: found 49, expected 1 to 48")]
    [InlineData("backtest --from 2026-01-01", "nothing to replay")]
    [InlineData("serve --urls http://example.invalid:1", "MOVING_EDGE_READ_KEY")]
    public void Bad_request_exits_2_with_the_remedy(string line, string expected) =>
        folder.Run([.. line.Split(' '), folder.City()]).IsRefusedWith(expected);

    [Theory]
    [InlineData(
        """{ "site": "homes-1", "from": "2025-05-20T08:00" }""",
        "Site 'homes-1' has 1 bay, too few for the pins of unit 'north', unit 'south'"
    )]
    [InlineData("""{ "site": "arena-1", "from": "2025-05-15T00:00" }""", "Unit 'south' cannot get from 'office-1' to 'arena-1'")]
    public void Rules_that_cannot_all_hold_name_the_units_and_sites(string pin, string expected)
    {
        var scenario = folder.Write("bays.toml", "bays = 1\n" + File.ReadAllText(folder.City()));
        var state = folder.Write(
            "state.json",
            $$"""{ "units": [{ "name": "north", "site": "homes-1", "pins": [{ "site": "homes-1" }] }, { "name": "south", "site": "office-1", "pins": [{{pin}}] }] }"""
        );
        folder.Run("plan", scenario, "--state", state).IsRefusedWith(expected);
    }

    [Fact]
    public void Why_names_the_rule_that_forbids_a_move()
    {
        var state = folder.Write("state.json", """{ "units": [{ "name": "a:1", "site": "homes-1", "out_of_service": [{}] }] }""");
        Assert.Equal(
            "Sending unit a:1 to office-1 now is not allowed: it is out of service.",
            (string?)folder.Run("plan", folder.City(), "--state", state, "--why", "a:1:office-1", "--json").Json["why"]!["text"]
        );
    }

    [Fact]
    public void Init_writes_a_scenario_that_runs_and_never_overwrites()
    {
        folder.City();
        var sites = folder.Write(
            "places.csv",
            string.Join('\n', File.ReadLines(folder["sites.csv"]).Select(line => line[..line.LastIndexOf(',')]))
        );
        string[] init = ["init", folder["demand.csv"], "--sites", sites, "--out", folder["new/first.toml"]];
        Assert.Equal(0, folder.Run(init).Code);
        Assert.Contains("GUESS", File.ReadAllText(folder["new/first.toml"]), StringComparison.Ordinal);
        var check = folder.Run("check", folder["new/first.toml"], "--json").Json;
        var total = File.ReadLines(folder["demand.csv"])
            .Skip(1)
            .Sum(line => line.Split(',').Skip(1).Sum(cell => double.Parse(cell, CultureInfo.InvariantCulture)));
        Assert.Equal((4, 240, 0, 60), ((int)check["sites"]!, (int)check["steps"]!, (int)check["missing"]!, (int)check["step_minutes"]!));
        Assert.Equal(total, (double)check["total_demand"]!, 1e-6);
        Assert.Equal(0, folder.Run("plan", folder["new/first.toml"]).Code);
        folder.Run(init).IsRefusedWith("exists already");
    }

    [Fact]
    public void Size_agrees_with_a_backtest_of_each_size()
    {
        var scenario = folder.City();
        var sizes = folder.Run("size", scenario, "--units", "3", "--daily-cost", "1e9", "--json").Json;
        Assert.Equal(0, (int)sizes["most_profitable"]!);
        Assert.All(
            sizes["sizes"]!.AsArray(),
            size =>
                Assert.Equal(
                    (double)folder.Run("backtest", scenario, "--units", $"{size!["units"]}", "--json").Json["policies"]![0]!["profit"]!,
                    (double)size["profit"]!
                )
        );
        Assert.Equal(
            sizes["sizes"]!.AsArray().FirstOrDefault(size => (double)size!["worst_site_availability"]! >= 0.95)?["units"]?.ToString(),
            sizes["smallest_meeting_sla"]?.ToString()
        );
    }

    [Fact]
    public void Evaluate_matches_errors_worked_from_the_data()
    {
        var (_, demand) = Cases.SmallCity.Build();
        var pairs = (
            from now in (demand.End - 72).Until(demand.End)
            from site in Enumerable.Range(0, 4)
            select (Newest: demand[now - 1, site], Actual: demand[now, site])
        ).ToList();
        var score = folder.Run("evaluate", folder.City(), "--forecaster", "last", "--horizon", "1", "--json").Json["forecasters"]![0]!;
        Assert.Equal(pairs.Sum(pair => Math.Abs(pair.Actual - pair.Newest)) / pairs.Sum(pair => pair.Actual), (double)score["wape"]!, 1e-9);
        Assert.Equal(pairs.Average(pair => pair.Actual > pair.Newest ? 1 : 0), (double)score["exceedance"]!, 1e-9);
    }

    [Fact]
    public void Study_writes_every_table_and_resumes_from_what_it_finished()
    {
        string[] study = ["study", folder.City(Quick), "--out", folder["study"], "--json"];
        Assert.All(folder.Run(study).Json["files"]!.AsArray(), name => Assert.True(File.ReadAllLines(folder[$"study/{name}"]).Length > 1));
        var (policies, parts) = (
            File.ReadAllText(folder["study/policies.csv"]),
            Directory.GetFiles(folder["study/finished"], "*", SearchOption.AllDirectories)
        );
        var direct = folder.Run("backtest", study[1], "--policy", "sp", "--units", "3", "--horizon", "12", "--json").Json["policies"]![0]!;
        Assert.Contains($"sp,3,12,{direct["profit"]},{direct["violations"]},", policies, StringComparison.Ordinal);

        var lost = parts.Single(part => part.EndsWith("mp-2-6-1.json", StringComparison.Ordinal));
        var written = parts.Except([lost]).Max(File.GetLastWriteTimeUtc);
        File.Delete(lost);
        Assert.Equal(0, folder.Run(study).Code);
        Assert.Equal(
            (policies, written),
            (File.ReadAllText(folder["study/policies.csv"]), parts.Except([lost]).Max(File.GetLastWriteTimeUtc))
        );
    }

    [Fact]
    public void Interruption_leaves_no_file_half_written()
    {
        Assert.Equal(
            130,
            folder.Run(new CancellationToken(canceled: true), "train", folder.City(), "--out", folder["out/city.model"]).Code
        );
        folder.Write("out/kept.txt", "before");
        Assert.Throws<OperationCanceledException>(() =>
            AtomicFile.Write(
                folder["out/kept.txt"],
                stream =>
                {
                    stream.Write(new byte[1 << 20]);
                    throw new OperationCanceledException();
                }
            )
        );
        Assert.Equal("before", File.ReadAllText(Assert.Single(Directory.GetFiles(folder["out"]))));
    }

    [Fact]
    public void Output_is_plain_and_the_same_in_any_locale()
    {
        var scenario = folder.City();
        string Output(string locale)
        {
            using var process = Tool.Start(new() { ["LC_ALL"] = locale, ["LANG"] = locale }, "plan", scenario, "--at", "2025-05-13T09:00");
            return process.StandardOutput.ReadToEnd();
        }
        var output = Output("C");
        Assert.Matches(@"Gains [\d,]+\.\d\d", output);
        Assert.DoesNotContain('\e', output);
        Assert.Equal(output, Output("tr_TR.UTF-8"));
    }

    [Fact]
    public void Help_has_an_example_for_each_command_and_completion_offers_them()
    {
        var commands = folder
            .Run("[suggest]")
            .Out.Split('\n', StringSplitOptions.TrimEntries)
            .Where(word => word is [>= 'a' and <= 'z', ..])
            .ToList();
        Assert.Equal(13, commands.Count);
        Assert.All(
            commands,
            command =>
                Assert.Contains(
                    $"Example:{Environment.NewLine}  moving-edge {command} ",
                    folder.Run(command, "--help").Out,
                    StringComparison.Ordinal
                )
        );
    }

    public void Dispose() => folder.Dispose();
}
