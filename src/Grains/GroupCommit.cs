namespace Guardian.Grains;

/// <summary>
/// Many callers' writes in few commits. One that finds no write under way goes at once; those that arrive during a
/// write share the next, and its outcome.
/// </summary>
internal sealed class GroupCommit<T>(int most, Func<IReadOnlyList<T>, Task> write)
{
    private readonly Lock gate = new();
    private readonly Queue<(List<T> Items, TaskCompletionSource Done)> batches = [];
    private (List<T> Items, TaskCompletionSource Done)? open;
    private bool writing;

    /// <summary>Returns once the item is stored. Items are written in the order of these calls.</summary>
    public Task AddAsync(T item)
    {
        lock (gate)
        {
            if (open is not { } batch || batch.Items.Count == most)
                batches.Enqueue((open = batch = ([], new(TaskCreationOptions.RunContinuationsAsynchronously))).Value);
            batch.Items.Add(item);
            if (!writing)
            {
                writing = true;
                _ = Task.Run(DrainAsync);
            }

            return batch.Done.Task;
        }
    }

    private async Task DrainAsync()
    {
        while (Next() is var (items, done))
        {
            try
            {
                await write(items);
                done.SetResult();
            }
            catch (Exception error)
            {
                done.SetException(error);
            }
        }
    }

    private (List<T>, TaskCompletionSource)? Next()
    {
        lock (gate)
        {
            writing = batches.TryDequeue(out var batch);
            if (batches.Count == 0)
                open = null;
            return writing ? batch : null;
        }
    }
}
