using System.Runtime.CompilerServices;

namespace Guardian.Grains;

internal static class TaskOutcomes
{
    /// <summary>Waits without throwing. Suppressing alone would also leave the grain's scheduler.</summary>
    public static ConfiguredTaskAwaitable IgnoringFailure(this Task task) =>
        task.ConfigureAwait(ConfigureAwaitOptions.ContinueOnCapturedContext | ConfigureAwaitOptions.SuppressThrowing);
}
