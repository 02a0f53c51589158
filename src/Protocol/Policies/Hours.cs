namespace Guardian.Protocol.Policies;

internal static class Hours
{
    /// <summary>Counted from 1970. Outflow is kept by the hour, and a window is a whole number of them.</summary>
    public static long HourOf(DateTimeOffset time) => time.ToUnixTimeSeconds() / 3600;
}
