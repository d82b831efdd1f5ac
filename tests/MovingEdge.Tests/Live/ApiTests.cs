using System.Net;

namespace MovingEdge.Tests.Live;

public sealed class ApiTests : IDisposable
{
    private const string ReadKey = "reading-key-for-tests",
        WriteKey = "writing-key-for-tests";

    private readonly Folder folder = new();

    [Fact]
    public async Task Observations_are_all_or_nothing_harmless_to_repeat_and_paged()
    {
        await using var service = await TestService.Start(TestService.WithOneMove(folder["store.db"]));
        (await service.Observe([(Cases.Hour(1), "a", 1), (Cases.Hour(31), "a", 1)])).IsProblem(
            400,
            "observations[1].time: '2025-01-07T07:00:00Z' is in the future"
        );
        (await service.Observe([(Cases.Hour(1), "a", 1), (Cases.Hour(2), "z", 1), (Cases.Hour(3), "a", -1)])).IsProblem(
            400,
            "observations[2].demand"
        );
        (await service.Post("/v1/observations", new { observations = 3 })).IsProblem(400, "$.observations");
        Assert.Empty((await service.Get("/v1/observations")).Json["observations"]!.AsArray());

        var sent = Enumerable
            .Range(0, 10_500)
            .Select(i => (Time: Cases.Hour(0) + Duration.FromSeconds(i / 3), Site: $"{(char)('a' + (i % 3))}", Demand: i / 7.0))
            .ToList();
        await service.Observe(Enumerable.Reverse(sent));
        await service.Observe(sent);
        var first = (await service.Get("/v1/observations?from=2025-01-06T01:00:00+01:00")).Json;
        var second = (await service.Get((string)first["next"]!)).Json;
        Assert.Equal((10_000, null), (first["observations"]!.AsArray().Count, second["next"]));
        Assert.Equal(
            sent.Select(entry => entry.Demand),
            first["observations"]!.AsArray().Concat(second["observations"]!.AsArray()).Select(entry => (double)entry!["demand"]!)
        );
    }

    [Fact]
    public async Task Retention_counts_back_from_the_newest_observation()
    {
        await using var service = await TestService.Start(
            TestService.WithOneMove(folder["store.db"]) with
            {
                Settings = new(Retention: Duration.FromDays(1)),
            }
        );
        await service.Observe([(Cases.Hour(0), "a", 1), (Cases.Hour(5), "a", 2), (Cases.Hour(29), "a", 3)]);
        service.Advance(Duration.FromDays(30));
        Assert.Equal(
            [2, 3],
            (await service.Get("/v1/observations")).Json["observations"]!.AsArray().Select(entry => (int)entry!["demand"]!)
        );
    }

    [Fact]
    public async Task Keys_part_reading_from_writing()
    {
        await using var service = await TestService.Start(
            TestService.WithOneMove(folder["store.db"]) with
            {
                ReadKey = ReadKey,
                WriteKey = WriteKey,
            }
        );
        (await service.Get("/v1/plan")).IsProblem(401, "Bearer");
        (await service.Get("/metrics", ("Authorization", $"Bearer {ReadKey}x"))).IsProblem(401, "Bearer");
        Assert.DoesNotContain("Drive from", (await service.Get("/")).Text, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.OK, (await service.Get("/v1/plan", ("Authorization", $"Bearer {ReadKey}"))).Status);
        (await service.Post("/v1/plans/1/orders/1/accept", null, ("Authorization", $"Bearer {ReadKey}"))).IsProblem(403, "only read");
        Assert.Equal(
            HttpStatusCode.OK,
            (await service.Post("/v1/plans/1/orders/1/accept", null, ("Authorization", $"Bearer {WriteKey}"))).Status
        );
    }

    [Theory]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    [InlineData("Host", "rebound.example")]
    public async Task Another_web_page_can_neither_read_nor_change_anything(string header, string value)
    {
        await using var service = await TestService.Start(TestService.WithOneMove(folder["store.db"]));
        Assert.Equal(HttpStatusCode.Forbidden, (await service.Get("/v1/plan", (header, value))).Status);
        Assert.Equal(HttpStatusCode.Forbidden, (await service.Post("/v1/plans/1/orders/1/accept", null, (header, value))).Status);
        Assert.Equal("proposed", (string?)(await service.Get("/v1/plan", ("Origin", service.Url))).Json["orders"]![0]!["status"]);
    }

    [Fact]
    public async Task Limits_answer_413_and_429()
    {
        await using var service = await TestService.Start(
            TestService.WithOneMove(folder["store.db"]) with
            {
                Settings = new(RequestsPerSecond: 2),
            }
        );
        (await service.Post("/v1/observations", new string('x', 5 << 20))).IsProblem(413, "too large");
        (await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => service.Get("/v1/plan"))))
            .First(reply => reply.Status != HttpStatusCode.OK)
            .IsProblem(429, "2 requests a second");
    }

    [Fact]
    public async Task It_describes_and_measures_itself()
    {
        await using var service = await TestService.Start(TestService.WithOneMove(folder["store.db"]));
        Assert.Contains(
            "ObservationsJson",
            (await service.Get("/openapi/v1.json")).Json["paths"]!["/v1/observations"]!["post"]!["requestBody"]!.ToJsonString(),
            StringComparison.Ordinal
        );
        Assert.Matches(@"moving_edge_proposed_moves(\{.*\})? 1", (await service.Get("/metrics")).Text);
        Assert.Equal(190, (double)(await service.Get("/v1/forecast")).Json["forecasts"]![6]!["mean"]!);
        Assert.Equal("application/problem+json", (await service.Get("/v1/nothing")).ContentType);
    }

    public void Dispose() => folder.Dispose();
}
