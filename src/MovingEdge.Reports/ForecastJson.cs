using System.Globalization;

namespace MovingEdge.Reports;

/// <summary>One site's demand at one step. Lead 1 is the step being planned.</summary>
internal sealed record LeadJson(string Site, int Lead, string Time, double Mean, double Std, Dictionary<string, double> Quantiles);

internal sealed record ForecastJson(string Time, string Forecaster, IEnumerable<LeadJson> Forecasts, IReadOnlyList<string> Notes)
{
    public static ForecastJson Of(Scenario scenario, Step now, string forecaster, Forecast forecast)
    {
        double[] levels = [.. ForecastScore.Levels.Append(Math.Round(1 - scenario.Sla.Epsilon, 12)).Distinct().Order()];
        string[] names = [.. levels.Select(level => level.ToString(CultureInfo.InvariantCulture))],
            times = [.. now.Until(now + forecast.Horizon).Select(scenario.Timeline.Iso)];
        return new(
            times[0],
            forecaster,
            from site in scenario.Sites.WithDemand
            from lead in Enumerable.Range(0, forecast.Horizon)
            let demand = forecast[site, lead]
            select new LeadJson(
                scenario.Sites[site].Id,
                lead + 1,
                times[lead],
                demand.Mean,
                demand.Std,
                names.Zip(levels.Select(demand.Quantile)).ToDictionary()
            ),
            forecast.Notes
        );
    }

    public TextTable Table() =>
        new(
            ["Site", "Time", "Mean", "Std", "5%", "Median", "95%"],
            [
                .. Forecasts.Select(lead =>
                    (string[])
                        [
                            lead.Site,
                            lead.Time[..16].Replace('T', ' '),
                            .. new[] { lead.Mean, lead.Std, lead.Quantiles["0.05"], lead.Quantiles["0.5"], lead.Quantiles["0.95"] }.Select(
                                Wording.Number
                            ),
                        ]
                ),
            ],
            TextColumns: 2
        );
}
