using OpenQA.Selenium;
using OpenQA.Selenium.Chrome;

namespace MovingEdge.Tests.Commands;

public sealed class BrowserTests : IDisposable
{
    private const string Hostile = "<script>document.title='owned'</script><b>x</b>";

    private readonly Folder folder = new();

    [Theory]
    [InlineData("backtest", "report.html", 5)]
    [InlineData("plan", "plan.html", 3)]
    [InlineData("size", "size.html", 2)]
    [InlineData("study", "study.html", 17)]
    public void Page_draws_offline_without_errors_and_keeps_names_as_text(string command, string page, int charts)
    {
        using var browser = Open();
        var (scenario, demand) = Cases.SmallCity.Build();
        scenario = scenario with { Sites = new(scenario.Sites.Select((site, i) => site with { Id = i == 3 ? "=1+1" : $"{Hostile}{i}" })) };
        var path = ScenarioWriter.Write(folder["city"], scenario, demand, "Hostile names.");
        File.AppendAllText(path, "[training]\nepochs = 1\nhidden = 2\nsamples = 2\n");
        Assert.Equal(0, folder.Run(command, path, "--out", folder["out"]).Code);

        browser.Navigate().GoToUrl(new Uri(folder[$"out/{page}"]));
        Tool.Until(() => browser.FindElement(By.TagName("body")).GetDomAttribute("data-drawn") == "true", "the charts");
        Assert.Equal(
            charts,
            browser.FindElements(By.CssSelector("figure.chart")).Count(chart => chart.FindElements(By.CssSelector(".trace")).Count > 0)
        );
        foreach (var slider in browser.FindElements(By.CssSelector("input[type=range]")))
        {
            var before = browser.FindElement(By.TagName("output")).Text;
            slider.SendKeys(Keys.End);
            Assert.NotEqual(before, browser.FindElement(By.TagName("output")).Text);
            Assert.Subset(
                browser.FindElements(By.CssSelector(".textpoint text")).Select(label => label.GetDomProperty("textContent")!).ToHashSet(),
                new HashSet<string> { $"{Hostile}0", "=1+1" }
            );
        }
        Assert.Equal(0L, browser.ExecuteScript("return performance.getEntriesByType('resource').length"));
        AssertUnharmed(browser);
    }

    [Fact]
    public async Task Dashboard_takes_a_key_accepts_a_move_and_updates_by_itself()
    {
        using var browser = Open();
        await using var service = await TestService.Start(
            TestService.WithOneMove(folder["store.db"], Hostile) with
            {
                ReadKey = new('r', 16),
                WriteKey = new('w', 16),
            }
        );
        bool Shows(string text) =>
            ((string)browser.ExecuteScript("return document.body.innerText")!).Contains(text, StringComparison.Ordinal);
        await browser.Navigate().GoToUrlAsync(service.Url);
        Tool.Until(() => Shows("Key to read"), "the question for a key");
        browser.Manage().Logs.GetLog(LogType.Browser);
        browser.FindElement(By.CssSelector("#key input")).SendKeys(new string('w', 16) + Keys.Enter);

        Tool.Until(
            () => Shows($"Send unit 1 to {Hostile}") && browser.FindElements(By.CssSelector(".js-plotly-plot")).Count == 3,
            "the plan"
        );
        browser.FindElement(By.XPath("//button[.='Accept']")).Click();
        Tool.Until(() => Shows("drive (accepted)"), "the accepted move");
        Assert.Equal(Hostile, service.Region.Desk.Current.State.Fleet.Units[0].Site);
        service.Advance(Duration.FromHours(9));
        Tool.Until(() => Shows("The demand is stale"), "the warning");
        AssertUnharmed(browser, "401");
    }

    public void Dispose() => folder.Dispose();

    private static void AssertUnharmed(ChromeDriver browser, string? expectedError = null)
    {
        Assert.EndsWith("MovingEdge", browser.Title, StringComparison.Ordinal);
        Assert.Empty(browser.FindElements(By.TagName("b")));
        Assert.Empty(
            browser
                .Manage()
                .Logs.GetLog(LogType.Browser)
                .Select(entry => entry.Message)
                .Where(message => expectedError is null || !message.Contains(expectedError, StringComparison.Ordinal))
                .ToList()
        );
    }

    private static ChromeDriver Open()
    {
        var options = new ChromeOptions { BinaryLocation = Folder.Program("chromium") };
        options.AddArguments(
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--window-size=1200,900"
        );

        // Chromium will not start as root inside its sandbox.
        options.AddArguments(Environment.IsPrivilegedProcess ? ["--no-sandbox"] : []);
        options.SetLoggingPreference(LogType.Browser, LogLevel.Severe);
        return new(ChromeDriverService.CreateDefaultService(Folder.Program("chromedriver")), options);
    }
}
