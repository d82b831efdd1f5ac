using static MovingEdge.Model.Wording;

namespace MovingEdge.Cli.Commands;

internal static class EvaluateCommand
{
    public static Verb Verb { get; } =
        new(
            "evaluate",
            "Score forecasters over the test period, by lead and site",
            "scenario.toml --forecaster calibrated,blstm,last",
            [.. Flags.Learning, Flags.Forecaster, Flags.From, Flags.To],
            Run
        );

    private static void Run(Call call)
    {
        var file = call.Load();
        var (names, backtest) = (call.ForecasterNames(file, "last", "yesterday"), call.Backtest(file));
        var (from, until) = backtest.Span();
        var catalog = call.Catalog(file, file.Demand, from);
        var scores = names.Select(name => (Name: name, Score: ForecastScore.Of(catalog.Forecaster(name), backtest, name))).ToList();

        call.Print(
            () =>
                new
                {
                    Steps = until - from,
                    Forecasters = scores.Select(entry => new
                    {
                        entry.Name,
                        entry.Score.Total.Wape,
                        entry.Score.Total.Mae,
                        entry.Score.Total.QuantileLoss,
                        entry.Score.Total.Exceedance,
                        entry.Score.WorstSiteExceedance,
                        ByLead = entry.Score.ByLead.Select(
                            (errors, lead) =>
                                new
                                {
                                    Lead = lead + 1,
                                    errors.Wape,
                                    errors.Mae,
                                    errors.QuantileLoss,
                                    errors.Exceedance,
                                }
                        ),
                        BySite = entry.Score.BySite.Select(site => new
                        {
                            site.Site,
                            site.Errors.Wape,
                            site.Errors.Mae,
                            site.Errors.QuantileLoss,
                            site.Errors.Exceedance,
                        }),
                    }),
                },
            () =>
            {
                string[] columns = ["WAPE", "MAE", "Quantile loss", "Exceedance"];
                static string[] Cells(ForecastErrors errors) =>
                    [$"{errors.Wape:F4}", Number(errors.Mae), Number(errors.QuantileLoss), Percent(errors.Exceedance, 1)];
                call.Terminal.Line(
                    $"{Count(until - from, "step")} from {file.Scenario.Timeline.Local(from)}. Errors are the median's; exceedance is of the {Percent(1 - file.Scenario.Sla.Epsilon, 1)} quantile."
                );
                call.Terminal.Table(
                    new(
                        ["Forecaster", .. columns, "At the worst site"],
                        [
                            .. scores.Select(entry =>
                                (string[])[entry.Name, .. Cells(entry.Score.Total), Percent(entry.Score.WorstSiteExceedance, 1)]
                            ),
                        ]
                    )
                );
                call.Terminal.Table(
                    new(
                        ["Forecaster", "Lead", .. columns],
                        [
                            .. scores.SelectMany(entry =>
                                entry.Score.ByLead.Select((errors, lead) => (string[])[entry.Name, $"{lead + 1}", .. Cells(errors)])
                            ),
                        ]
                    )
                );
                call.Terminal.Table(
                    new(
                        ["Forecaster", "Site", .. columns],
                        [
                            .. scores.SelectMany(entry =>
                                entry.Score.BySite.Select(site => (string[])[entry.Name, site.Site, .. Cells(site.Errors)])
                            ),
                        ],
                        TextColumns: 2
                    )
                );
            }
        );
    }
}
