namespace Guardian.Protocol.Words;

internal static class MotionWords
{
    /// <summary>The failure of an automatic lock that was dropped, as opposed to one that went wrong.</summary>
    public const string NoLongerNeeded = "It is no longer needed.";
}
