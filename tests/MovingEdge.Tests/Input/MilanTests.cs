namespace MovingEdge.Tests.Input;

/// <summary>The import on made-up files, and the figures that two independent programs agree on for the real data.</summary>
public sealed class MilanTests : IDisposable
{
    private readonly Folder folder = new();

    [Fact]
    public void Import_sums_countries_merges_squares_and_takes_the_busiest()
    {
        string Square(int id) =>
            FormattableString.Invariant(
                $$"""{ "properties": { "cellId": {{id}} }, "geometry": { "type": "Point", "coordinates": [{{9 + ((id - 1) % 100 / 100.0)}}, {{45 + ((id - 1) / 100 / 100.0)}}] } }"""
            );
        folder.Write("raw/milano-grid.geojson", $$"""{ "features": [{{string.Join(',', new[] { 1, 5, 304, 401 }.Select(Square))}}] }""");
        folder.Write(
            "raw/sms-call-internet-mi-2013-11-01.txt",
            "1\t1383260400000\t0\t7\t\t\t\t\n1\t1383260400000\t39\t\t\t\t\t1.25\n304\t1383260400000\t33\t\t\t\t\t2\n5\t1383260400000\t39\t\t\t\t\t1\n401\t1383261000000\t39\t\t\t\t\t9"
        );
        Assert.Equal(0, folder.Run("import", "milan", folder["raw"], "--top", "2", "--out", folder["out"]).Code);
        Assert.Equal("timestamp,26,1\n2013-10-31T23:00:00Z,,3.25\n2013-10-31T23:10:00Z,9,\n", File.ReadAllText(folder["out/demand.csv"]));
        Assert.Equal(new(45.015, 9.015), ScenarioFile.Load(folder["out/scenario.toml"]).Scenario.Sites[1].Position);

        folder.Write("raw/sms-call-internet-mi-2013-11-02.txt", "1\t1383360400000\t39\t\t\t\t\tabc\n");
        folder.Run("import", "milan", folder["raw"], "--out", folder["other"]).IsRefusedWith("11-02.txt, line 1, column 8: found 'abc'");
    }

    [Fact]
    public void Square_1_of_the_raw_file_equals_its_column_in_milan43()
    {
        Assert.Equal(0, folder.Run("import", "milan", Folder.RealData("milan-raw"), "--squares", "1", "--out", folder["out"]).Code);
        var (imported, published) = (
            ScenarioFile.Load(folder["out/scenario.toml"]),
            ScenarioFile.Load(Folder.RealData("milan43/scenario.toml"))
        );
        var site = published.Scenario.Sites.IndexOf("1");
        Assert.Equal(published.Demand.Observed(site).Take(144), imported.Demand.Observed(0));
        Assert.Equal(published.Scenario.Sites[site].Position, imported.Scenario.Sites[0].Position);
    }

    [Theory]
    [InlineData("milan10", "none", 3, -77_432.45, 2_750, -1_380)]
    [InlineData("milan10", "st", 1, -11_807.17, 2_103, -6_482)]
    [InlineData("milan10", "st", 2, -10_751.17, 2_016, -2_804)]
    [InlineData("milan10", "st", 3, -9_678.39, 1_855, -1_380)]
    public void Baselines_and_bounds_match_the_reference_figures(
        string name,
        string policy,
        int units,
        double profit,
        int violations,
        double bound
    )
    {
        var result = folder
            .Run("backtest", Folder.RealData($"{name}/scenario.toml"), "--policy", policy, "--units", $"{units}", "--json")
            .Json;
        Assert.Equal(profit, (double)result["policies"]![0]!["profit"]!, 0.005);
        Assert.Equal(violations, (int)result["policies"]![0]!["violations"]!);
        Assert.Equal(bound, (double)result["hindsight_bound"]!, 1.0);
    }

    [Fact]
    public void Calibrated_meets_its_targets_on_milan10()
    {
        var scenario = Folder.RealData("milan10/scenario.toml");
        var score = folder.Run("evaluate", scenario, "--forecaster", "calibrated", "--json").Json["forecasters"]![0]!;
        Assert.InRange((double)score["wape"]!, 0, 0.096);
        Assert.InRange((double)score["exceedance"]!, 0.04, 0.06);
        Assert.InRange((double)score["worst_site_exceedance"]!, 0, 0.065);
        Assert.InRange(
            (double)folder.Run("backtest", scenario, "--out", folder["out"], "--json").Json["policies"]![0]!["profit"]!,
            -3_560,
            0
        );
        Assert.InRange(new FileInfo(folder["out/report.html"]).Length, 0, 8_000_000);
    }

    [Fact]
    public void Calibrated_beats_parking_and_reacting_on_milan43()
    {
        var policies = folder
            .Run("backtest", Folder.RealData("milan43/scenario.toml"), "--policy", "calibrated,reactive,st", "--json")
            .Json["policies"]!.AsArray();
        double[] profits = [.. policies.Select(policy => (double)policy!["profit"]!)];
        Assert.Equal(-9_773.30, profits[2], 0.005);
        Assert.True(profits[0] > Math.Max(profits[1], profits[2]));
    }

    public void Dispose() => folder.Dispose();
}
