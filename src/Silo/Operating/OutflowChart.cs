using System.Globalization;
using Guardian.Grains.Accounts;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Network;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using static Guardian.Protocol.Policies.Hours;

namespace Guardian.Silo.Operating;

/// <summary>One token as SVG: what left in each hour, the rolling window's sum, and today's cap.</summary>
internal sealed class OutflowChart(
    AccountState chain,
    Headroom headroom,
    IEnumerable<HourlyOutflow> history,
    IEnumerable<FeedEvent> events,
    DateTimeOffset now
)
{
    private const int Left = 120,
        Right = 950,
        Top = 16,
        Floor = 206,
        MaxHours = 30 * 24,
        Ticks = 4;

    private readonly Dictionary<long, Amount> left = history
        .Where(hour => hour.Token == headroom.Token)
        .ToDictionary(hour => hour.Hour, hour => hour.Total);

    private readonly long end = HourOf(now) + 1;

    private int Window => (int)chain.Policy.Window.TotalHours;

    /// <summary>At least two windows, and back to the oldest outflow that is kept. Ticks fall on whole hours.</summary>
    private int Span =>
        (int)Math.Min(MaxHours, Math.Max(2 * Window, end - left.Keys.DefaultIfEmpty(end).Min()) + Ticks - 1)
        / Ticks
        * Ticks;

    public Html Draw()
    {
        var span = Span;
        var hours = Enumerable.Range(0, span).Select(offset => end - span + offset).ToList();
        var sums = hours.ConvertAll(hour =>
            left.Where(pair => pair.Key <= hour && pair.Key > hour - Window)
                .Aggregate(Amount.Zero, (sum, pair) => sum.SaturatingAdd(pair.Value))
        );
        var peak = sums.Aggregate(Amount.Zero, Amount.Max);
        var ceiling = Math.Max(1, Number(Amount.Max(peak, headroom.Cap)) * 1.1);
        var alert = Number(headroom.Cap) * chain.Policy.AlertShare / Cap.Whole;

        var bars = hours
            .Where(left.ContainsKey)
            .Select(hour =>
                Html.Of(
                    $"""
                    <rect class="hour" x="{X(hour)}" width="{Math.Max(1, X(hour + 1) - X(hour) - 1)}" y="{Y(
                        Number(left[hour])
                    )}"
                      height="{Floor - Y(Number(left[hour]))}"><title>{Wording.Of(TimeOf(hour))}: {Words(
                        left[hour]
                    )}</title></rect>
                    """
                )
            );
        var steps = string.Concat(hours.Select((hour, index) => $"V{Y(Number(sums[index]))}H{X(hour + 1)}"));
        var marks = events
            .Where(happened => happened.Incident?.Stage == IncidentStage.Open)
            .Select(happened => happened.Incident!)
            .Where(incident => HourOf(incident.OpenedAt) >= hours[0])
            .DistinctBy(incident => incident.Number)
            .Select(incident =>
                Html.Of(
                    $"""
                    <circle class="asked" cx="{X(
                        HourOf(incident.OpenedAt) + 0.5
                    )}" cy="8" r="6"><title>Incident {incident.Number}</title></circle>
                    """
                )
            );
        var ticks = Enumerable
            .Range(0, Ticks + 1)
            .Select(tick =>
                Html.Of(
                    $"""
                    <text x="{X(end - span + span * tick / Ticks)}" y="{Floor + 20}" text-anchor="{(
                        tick == Ticks ? "end" : "middle"
                    )}"
                      >{TimeOf(end - span + span * tick / Ticks).ToString(
                        "d MMM, HH:mm",
                        CultureInfo.InvariantCulture
                    )}</text>
                    """
                )
            );
        var summary =
            $"At most {Words(peak)} left in a window of {Wording.Of(chain.Policy.Window)}. "
            + $"The cap was {Words(headroom.Cap)} when last read.";
        return Html.Of(
            $"""
            <p class="soft">{summary} Times are UTC.</p>
            <svg viewBox="0 0 960 236" role="img" aria-label="{summary}">
              <path class="window" d="M{Left} {Floor}{steps}V{Floor}"/>
              {bars}
              <path class="axis" d="M{Left} {Floor}H{Right}"/>
              <path class="cap" d="M{Left} {Y(Number(headroom.Cap))}H{Right}"/>
              <path class="alert" d="M{Left} {Y(alert)}H{Right}"/>
              <text x="{Left - 8}" y="{Y(Number(headroom.Cap)) + 4}" text-anchor="end">{Words(headroom.Cap)}</text>
              <text x="{Left - 8}" y="{Floor + 4}" text-anchor="end">0</text>
              {marks}{ticks}
            </svg>
            <p class="legend"><span class="hour">■</span> left in an hour <span class="window">■</span> in the window
            <span class="cap">—</span> cap <span>- -</span> alert at {Wording.Percent(chain.Policy.AlertShare)}
            <span class="asked">●</span> the user was asked</p>
            """
        );

        int X(double hour) => Left + (int)((Right - Left) * (hour - (end - span)) / span);
        int Y(double amount) => Floor - (int)((Floor - Top) * amount / ceiling);
    }

    private static double Number(Amount amount) => (double)amount.ToBigInteger();

    private static DateTimeOffset TimeOf(long hour) => DateTimeOffset.FromUnixTimeSeconds(hour * 3600);

    private string Words(Amount amount) => Token.Brief(chain.ChainId, headroom.Token, amount);
}
